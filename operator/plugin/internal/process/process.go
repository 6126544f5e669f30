// Package process runs a plugin's process for go-plugin, with the guarantees
// that go-plugin's own runner lacks: the process and its children die with the
// host, never see the terminal, and may print anything at any time.
package process

import (
	"context"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"time"
)

const (
	// drainTime bounds the wait for the output of a process that has ended, whose
	// pipes a detached descendant may hold open.
	drainTime = 200 * time.Millisecond
	// settleTime is long enough for what a live process has just written to cross
	// the pipe.
	settleTime = 20 * time.Millisecond
)

// Process is a go-plugin runner.Runner.
type Process struct {
	cmd    *exec.Cmd
	out    *sink
	stdout *handshake
	stderr tail
	exited chan struct{}

	mu     sync.Mutex
	group  *group // nil before the start and after the end
	killed bool
}

// New prepares cmd, whose standard streams it replaces. What the process prints
// goes to output.
func New(cmd *exec.Cmd, output io.Writer) *Process {
	p := &Process{cmd: cmd, out: &sink{w: output}, exited: make(chan struct{})}
	p.stdout = newHandshake(p.out)
	cmd.Stdout, cmd.Stderr = p.stdout, io.MultiWriter(&p.stderr, p.out)
	cmd.Stdin, cmd.WaitDelay = nil, drainTime
	return p
}

// Start starts the process, unless it has been killed already.
func (p *Process) Start(context.Context) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.killed {
		return os.ErrProcessDone
	}
	g, err := startGroup(p.cmd)
	if err != nil {
		return err
	}
	p.group = g
	go p.reap()
	return nil
}

func (p *Process) reap() {
	_ = p.cmd.Wait() // the outcome is in ProcessState
	p.mu.Lock()
	p.group.release()
	p.group = nil
	p.mu.Unlock()
	p.stdout.end()
	close(p.exited)
}

// Kill ends the process and its descendants. It does not wait.
func (p *Process) Kill(context.Context) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.killed = true
	if p.group != nil {
		p.group.kill()
	}
	return nil
}

// Started reports whether Start has succeeded.
func (p *Process) Started() bool { return p.ID() != "" }

// Exited is closed once the process has ended and its output has been read.
func (p *Process) Exited() <-chan struct{} { return p.exited }

// Wait waits for the process to end.
func (p *Process) Wait(context.Context) error {
	<-p.exited
	return nil
}

// Outcome waits up to the given time for the process to end. It returns how it
// ended, or "" if it still runs, and the last lines of its standard error.
func (p *Process) Outcome(patience time.Duration) (exit string, stderr []string) {
	select {
	case <-p.exited:
		exit = p.cmd.ProcessState.String()
	case <-time.After(max(patience, settleTime)):
	}
	return exit, p.stderr.lines()
}

// Handshake returns the handshake line, or "" if none has come.
func (p *Process) Handshake() string { return p.stdout.found() }

// Output returns a writer to the same place as the process's output.
func (p *Process) Output() io.Writer { return p.out }

// Stdout holds the handshake line and nothing else.
func (p *Process) Stdout() io.ReadCloser { return io.NopCloser(p.stdout) }

// Stderr is empty, since go-plugin would parse it as a log.
func (p *Process) Stderr() io.ReadCloser { return io.NopCloser(strings.NewReader("")) }

// Name returns the path of the executable.
func (p *Process) Name() string { return p.cmd.Path }

// ID returns the process ID, or "" before the start.
func (p *Process) ID() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.cmd.Process == nil {
		return ""
	}
	return strconv.Itoa(p.cmd.Process.Pid)
}

// Diagnose adds nothing to go-plugin's errors, which the host rewords.
func (p *Process) Diagnose(context.Context) string { return "" }

// PluginToHost returns the address unchanged.
func (p *Process) PluginToHost(network, address string) (string, string, error) {
	return network, address, nil
}

// HostToPlugin returns the address unchanged.
func (p *Process) HostToPlugin(network, address string) (string, string, error) {
	return network, address, nil
}
