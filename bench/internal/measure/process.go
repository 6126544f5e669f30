package measure

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

const (
	// gracePeriod lets an interrupted program end its own children.
	gracePeriod = 5 * time.Second
	// quotedLines of a failed program's standard error go into the error.
	quotedLines = 12
)

// Command returns a program that is interrupted when the context ends.
func Command(ctx context.Context, argv ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, argv[0], argv[1:]...)
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = gracePeriod
	return cmd
}

// Output runs a program and returns its standard output, even if it fails.
func Output(cmd *exec.Cmd) (string, error) { return watch(cmd, func(int, <-chan struct{}) {}) }

// watch is Output with a function that runs beside the program, and is given its
// process id and a channel that is closed when it has ended.
func watch(cmd *exec.Cmd, beside func(pid int, ended <-chan struct{})) (string, error) {
	var stdout, stderr strings.Builder
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	err := cmd.Start()
	if err != nil {
		return "", err
	}
	ended := make(chan struct{})
	go func() {
		err = cmd.Wait()
		close(ended)
	}()
	beside(cmd.Process.Pid, ended)
	<-ended
	if err != nil {
		lines := strings.Split(strings.TrimSpace(stderr.String()), "\n")
		err = fmt.Errorf("%s: %w: %s", filepath.Base(cmd.Path), err, strings.Join(lines[max(len(lines)-quotedLines, 0):], "\n"))
	}
	return strings.TrimSpace(stdout.String()), err
}
