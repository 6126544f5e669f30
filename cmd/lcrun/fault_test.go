package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const (
	// promptly is the time within which lcrun promises to end after a plugin fails.
	promptly = 2 * time.Second
	// attempts lets a busy machine miss that now and then; a fault of ours misses it always.
	attempts = 4
)

func TestPluginFailsInMidProduct(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ fault, more, phrase string }{
		{"exit", "", "exit status 7"}, {"exit", "--set rows=true", "exit status 7"}, {"exit", "--transport grpc", "exit status 7"},
		{"panic", "--set rows=true", "out of springs"}, {"kill", "", "ended unexpectedly"}, {"error", "", "no more springs"},
	} {
		t.Run(c.fault+c.more, func(t *testing.T) {
			const args = "--operator chain --checkpoint state --quiet --json "
			var dir string
			for attempt, delay := 0, promptly; delay >= promptly; attempt++ {
				if attempt == attempts {
					t.Fatalf("lcrun went on for %v after the fault", delay)
				}
				dir = t.TempDir()
				p := lcrun(t, dir, exitFailure, args+"--vectors v.npy --set at=200 --set fault="+c.fault+" "+c.more)
				marker, err := os.Stat(filepath.Join(dir, markerFile))
				if err != nil {
					t.Fatal(err)
				}
				delay = time.Since(marker.ModTime())
				o := p.says(c.phrase, "the spring broke", "no eigenvectors").json()
				if sameValues(t, o.Eigenvalues, chainValues(4), 1e-2); o.Verified || o.Converged || o.Complete {
					t.Errorf("%+v", o)
				}
			}
			o := lcrun(t, dir, exitOK, args).json()
			if sameValues(t, o.Eigenvalues, chainValues(4), 1e-12); o.ResumedAt < 190 {
				t.Errorf("resumed at %d", o.ResumedAt)
			}
		})
	}
}

func TestPluginFailsWhileItIsDescribed(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeFile(t, dir, "ones.csv", "node,v1\n"+strings.Repeat("a,1\n", chainLength))
	for _, args := range []string{
		"--set fault=fetch --plot-modes m.png", "--set fault=fetch --vectors v.vti", "--set fault=fetch --vectors v.csv",
		"--set fault=fetch --start ones.csv", "--mass-operator chain --mass-set fault=fetch",
	} {
		lcrun(t, dir, exitFailure, "--json --quiet --operator chain "+args).says("exit status 7", "the spring broke").json()
	}
}

func TestTableMarksUnverifiedValues(t *testing.T) {
	t.Parallel()
	lcrun(t, t.TempDir(), exitFailure, "--operator chain --set fault=nan --set at=100").prints("UNVERIFIED").says("product", "100")
}

func TestProgramsThatAreNoPlugins(t *testing.T) {
	t.Parallel()
	lcrun(t, "", exitFailure, "--json --operator noplugin").says("handshake", "usage: noplugin").json()
	lcrun(t, "", exitFailure, "--json --operator future").says("protocol version 99").json()
}

func TestFloodLeavesJSONClean(t *testing.T) {
	t.Parallel()
	p := lcrun(t, "", exitOK, "--json --operator chain --set fault=flood").says(`[chain] {"noise": true}`, "lines were left out")
	sameValues(t, p.json().Eigenvalues, chainValues(4), 1e-12)
}

func TestEscapesNeverReachTheTerminal(t *testing.T) {
	t.Parallel()
	const faulty = "--operator chain --set fault=escapes --set at=50"
	for _, args := range []string{faulty, faulty + " --json", "check " + faulty} {
		p := lcrun(t, t.TempDir(), exitFailure, args).says(`printed \x1b]0;`, `warned \x1b]0;`)
		if all := p.stdout.String() + p.stderr.String(); strings.ContainsAny(all, "\x1b\a\u009b") {
			t.Errorf("%s printed %q", args, all)
		}
	}
}

func TestQuiet(t *testing.T) {
	t.Parallel()
	if p := lcrun(t, t.TempDir(), exitOK, "--operator chain --set at=5 --quiet").prints("Converged"); p.stderr.Len() > 0 {
		t.Errorf("it printed %s", &p.stderr)
	}
}

func TestTimeoutEndsAPluginThatHangs(t *testing.T) {
	t.Parallel()
	for _, args := range []string{"--json --operator silent", "--json --operator chain --set fault=load", "--json --operator chain --set fault=hang --set at=60"} {
		if o := lcrun(t, t.TempDir(), exitLimit, args+" --timeout 500ms").says("--timeout").json(); o.Verified && o.Matvecs >= 60 || o.Converged {
			t.Errorf("%s: %+v", args, o)
		}
	}
	lcrun(t, t.TempDir(), exitLimit, "check --operator chain --set fault=hang --timeout 500ms").says("time ran out")
}
