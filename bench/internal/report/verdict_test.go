package report

import (
	"math"
	"path/filepath"
	"strings"
	"testing"
)

func TestVerdict(t *testing.T) {
	for _, c := range []struct {
		f    Finding
		want Verdict
	}{
		{Finding{Value: 3, Target: AtLeast(3)}, Met},
		{Finding{Value: 2.99, Target: AtLeast(3)}, Missed},
		{Finding{Value: 1.3, Target: AtMost(1.3)}, Met},
		{Finding{Value: 1.31, Target: AtMost(1.3)}, Missed},
		{Finding{Value: math.NaN(), Target: AtMost(1)}, Missed},
		{Finding{Value: 9, Target: AtLeast(3), Wrong: true}, Missed},
		{Finding{Value: 9}, Untargeted},
	} {
		if got := c.f.Verdict(); got != c.want {
			t.Errorf("%+v: got %q, want %q", c.f, got, c.want)
		}
	}
}

func TestVerdictsFollowFromSavedRows(t *testing.T) {
	cell := func(seconds ...float64) *Cell { return &Cell{Seconds: seconds} }
	saved := &Results{Command: "bench", Rows: []Row{
		{Title: "fast", Target: 5, Cells: map[string]*Cell{Default: cell(1, 90, 1), Baseline: cell(7), Yardstick: cell(6)}},
		{Title: "wrong", Target: 5, Cells: map[string]*Cell{Default: {Seconds: []float64{1}, Wrong: "a ghost"}, Yardstick: cell(6)}},
		{Title: "no yardstick", Target: 5, Cells: map[string]*Cell{Default: cell(2), "arpack": cell(3), "spectra": cell(1)}},
	}}
	dir := t.TempDir()
	if err := saved.Save(dir); err != nil {
		t.Fatal(err)
	}
	r, err := Read(filepath.Join(dir, "results.json"))
	if err != nil {
		t.Fatal(err)
	}
	if met, all := r.Score(); met != 1 || all != 3 {
		t.Errorf("met %d of %d targets, want 1 of 3", met, all)
	}
	for _, want := range []string{"2.00 s against 1.00 s by Spectra", "a ghost"} {
		if text := r.Markdown(); !strings.Contains(text, want) {
			t.Errorf("the report lacks %q:\n%s", want, text)
		}
	}
}
