package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

func temporaries(dir string) []string {
	names, _ := filepath.Glob(filepath.Join(dir, ".tmp-*"))
	return names
}

// writing reports whether a process has a checkpoint on its way to the disk, with
// or without a name.
func writing(pid int, dir string) bool {
	descriptors, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", pid))
	for _, fd := range descriptors {
		name, _ := os.Readlink(fd)
		if info, err := os.Stat(fd); err == nil && info.Size() > 0 && filepath.Dir(name) == dir && filepath.Base(name) != "state" {
			return true
		}
	}
	return false
}

func TestKilledRunsResume(t *testing.T) {
	t.Parallel()
	const kills = 4
	for _, method := range []string{"lc", "lc-paper", "ks"} {
		t.Run(method, func(t *testing.T) {
			t.Parallel()
			dir, args := t.TempDir(), "--operator chain --json --method "+method
			whole := lcrun(t, dir, exitOK, args).json()
			args += " --checkpoint state"
			for kill := range kills {
				// A save after every step takes most of the time, and the pause keeps
				// the run from finishing first.
				_ = os.Remove(filepath.Join(dir, markerFile))
				p, _ := atFault(t, dir, args+" --checkpoint-every 1us --set pause=5 --set at=20")
				if time.Sleep(rand.N(20 * time.Millisecond)); kill%2 == 0 {
					freezeInMidWrite(t, p, dir)
				}
				send(t, p.cmd.Process.Pid, syscall.SIGKILL)
				if p.wait(-1); len(temporaries(dir)) > 1 {
					t.Fatalf("temporary files pile up: %v", temporaries(dir))
				}
				time.Sleep(50 * time.Millisecond) // a file that is younger is spared
			}
			o := lcrun(t, dir, exitOK, args).json()
			sameValues(t, o.Eigenvalues, whole.Eigenvalues, 1e-14)
			if o.ResumedAt < 15*kills || float64(o.Matvecs) > 1.02*float64(whole.Matvecs) || len(temporaries(dir)) > 0 {
				t.Errorf("resumed at %d and took %d products, against %d; left %v", o.ResumedAt, o.Matvecs, whole.Matvecs, temporaries(dir))
			}
		})
	}
}

// freezeInMidWrite stops lcrun while it writes a checkpoint.
func freezeInMidWrite(t *testing.T, p *process, dir string) {
	t.Helper()
	pid := p.cmd.Process.Pid
	await(t, "a write", func() bool {
		if !writing(pid, dir) {
			return false
		}
		send(t, pid, syscall.SIGSTOP)
		if time.Sleep(time.Millisecond); writing(pid, dir) {
			return true
		}
		send(t, pid, syscall.SIGCONT)
		return false
	})
}

func TestWritesThatFail(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	folder := filepath.Join(dir, "out")
	if err := os.Mkdir(folder, 0o755); err != nil {
		t.Fatal(err)
	}
	p, plugin := atFault(t, dir, "--set at=50 --set pause=1 --set n=200 --checkpoint out/state --checkpoint-every 20ms --vectors out/v.npy")
	send(t, plugin, syscall.SIGSTOP)
	if err := os.Rename(folder, folder+"-moved"); err != nil {
		t.Fatal(err)
	}
	send(t, plugin, syscall.SIGCONT)
	o := p.wait(exitFailure).says("warning: the checkpoint was not saved", "cannot write out/v.npy").json()
	if !o.Converged || len(o.Warnings) != 1 {
		t.Errorf("%+v", o)
	}
}

func TestForeignAndDamagedCheckpointsAreUntouched(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	const args = "--operator chain --checkpoint state "
	lcrun(t, dir, exitLimit, args+"--max-matvecs 100")
	saved := readFile(t, dir, "state")
	flipped := []byte(saved)
	flipped[len(saved)/2] ^= 1
	for _, c := range []struct{ content, more, phrase string }{
		{saved, "-k 3", "k was 4"}, {saved, "--set n=300", "the order"}, {saved, "--method ks", "the method"},
		{string(flipped), "", "damaged"}, {saved[:len(saved)/2], "", "damaged"}, {"my notes", "", "not a checkpoint"},
	} {
		writeFile(t, dir, "state", c.content)
		if lcrun(t, dir, exitUsage, args+c.more).says(c.phrase, "state", "--checkpoint"); readFile(t, dir, "state") != c.content {
			t.Errorf("the file has changed after %q", c.phrase)
		}
	}
}
