package main

import (
	"bytes"
	"context"
	"fmt"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// diagonalMatrix is a Matrix Market file with the eigenvalues 1, …, n.
func diagonalMatrix(n int) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%%%%MatrixMarket matrix coordinate real symmetric\n%d %d %d\n", n, n, n)
	for i := 1; i <= n; i++ {
		fmt.Fprintln(&text, i, i, i)
	}
	return text.String()
}

func TestEveryExperimentWritesAndRedraws(t *testing.T) {
	o := options{lab: *testLab(scale{nx: 20, sides: []int{20, 24}, starts: 2, box: 6}), out: filepath.Join(t.TempDir(), "new")}
	o.lab.matrices = t.TempDir()
	writeFile(t, o.lab.matrices, "SiH4.mtx", diagonalMatrix(300))
	var first bytes.Buffer
	for _, e := range experiments {
		if err := o.perform(t.Context(), e, &first); err != nil {
			t.Fatalf("%s: %v", e.id(), err)
		}
		figure := must(os.ReadFile(filepath.Join(o.out, e.id()+".png")))(t)
		if _, err := png.Decode(bytes.NewReader(figure)); err != nil {
			t.Errorf("%s: %v", e.id(), err)
		}
	}
	summary := string(must(os.ReadFile(filepath.Join(o.out, "6-dft-summary.csv")))(t))
	if !strings.Contains(summary, "GaAsH6,7,skipped") || !strings.Contains(summary, "SiH4,4,lc-paper") {
		t.Errorf("the summary does not tell present matrices from absent ones:\n%s", summary)
	}

	var again, progress bytes.Buffer
	code := execute(t.Context(), []string{"dft", "-redraw", "-out", o.out}, &again, &progress)
	if code != 0 || progress.Len() > 0 || !strings.Contains(again.String(), "SiH4") || !strings.Contains(first.String(), again.String()) {
		t.Errorf("redrawing exits with %d, and prints\n%s%s", code, &again, &progress)
	}
}

func TestCommandLine(t *testing.T) {
	out, broken := t.TempDir(), t.TempDir()
	file := writeFile(t, broken, "SiH4.mtx", diagonalMatrix(300)[:100])
	writeFile(t, broken, "2-sizes.csv", "method,n\n")
	writeFile(t, broken, "3-starts.csv", strings.Join(countSchema.Columns(), ",")+"\nlc,75,1,1,1e-4,many\n")
	for _, c := range []struct {
		args []string
		code int
		says string
	}{
		{[]string{"-help"}, 0, "stagnation"},
		{[]string{"6"}, 0, "skipped: it needs -matrices"},
		{[]string{"-redraw", "1"}, 0, "run without -redraw"},
		{[]string{"9"}, exitUsage, "from 1 to 8"},
		{[]string{"-fast"}, exitUsage, "-fast"},
		{[]string{"1", "-jobs", "0"}, exitUsage, "at least 1"},
		{[]string{"-matrices", file}, exitUsage, "must name a folder"},
		{[]string{"-redraw", "-out", filepath.Join(out, "none")}, exitUsage, "an earlier run"},
		{[]string{"-out", file, "1"}, exitFailure, "a folder that can be written"},
		{[]string{"-matrices", broken, "6"}, exitFailure, "replace the file"},
		{[]string{"-redraw", "-out", broken, "2"}, exitFailure, "expected rows under the header"},
		{[]string{"-redraw", "-out", broken, "3"}, exitFailure, `3-starts.csv:2: products is "many"`},
	} {
		var output bytes.Buffer
		code := execute(t.Context(), append([]string{"-out", out}, c.args...), &output, &output)
		if code != c.code || !strings.Contains(output.String(), c.says) {
			t.Errorf("%q exits with %d, want %d and %q in\n%s", c.args, code, c.code, c.says, &output)
		}
	}
	if left := must(os.ReadDir(out))(t); len(left) > 0 {
		t.Errorf("files were left behind: %v", left)
	}
}

func TestInterruptKeepsEarlierResults(t *testing.T) {
	out := t.TempDir()
	path := writeFile(t, out, "1-restart.csv", "earlier")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var output bytes.Buffer
	if code := execute(ctx, []string{"-out", out}, &output, &output); code != exitFailure || !strings.Contains(output.String(), "interrupted") {
		t.Errorf("exits with %d, and prints\n%s", code, &output)
	}
	if text := string(must(os.ReadFile(path))(t)); text != "earlier" {
		t.Errorf("the earlier file now holds %q", text)
	}
}
