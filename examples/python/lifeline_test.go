package python_test

import (
	"bufio"
	"context"
	"os"
	"os/exec"
	"testing"
	"time"
)

// The test plays the host, because the real one also has the kernel end the
// plugin, which would hide a fault in the package.
func TestExitsWithItsHost(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	cmd := exec.CommandContext(ctx, launcher(t, cases, "../../python"))
	lifeline, held, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	cmd.ExtraFiles = []*os.File{lifeline}
	cmd.Env = append(os.Environ(), "LANCZOS_PLUGIN=operator", "LANCZOS_LIFELINE_FD=3", "PLUGIN_UNIX_SOCKET_DIR="+t.TempDir())
	stdout := must(cmd.StdoutPipe())
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	handshake, _ := bufio.NewReader(stdout).ReadString('\n')
	contains(t, handshake, "1|1|unix|")
	if err := held.Close(); err != nil {
		t.Fatal(err)
	}
	contains(t, cmd.Wait(), "exit status 1")
}
