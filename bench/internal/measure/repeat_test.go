package measure

import (
	"errors"
	"math"
	"testing"
)

func TestMedian(t *testing.T) {
	for want, x := range map[float64][]float64{7: {7}, 2: {9, 1, 2}, 2.5: {100, 3, 1, 2}} {
		if got := Median(x); got != want {
			t.Errorf("Median(%v) = %g, want %g", x, got, want)
		}
	}
	if got := Median(nil); !math.IsNaN(got) {
		t.Errorf("Median(nil) = %g, want NaN", got)
	}
}

func TestInterleaveKeepsToRepeatsAndBudget(t *testing.T) {
	var order string
	task := func(name string, seconds float64, err error) Task {
		return func() (float64, error) {
			order += name
			return seconds, err
		}
	}
	broken := errors.New("broken")
	times, errs := Plan{Repeats: 3, Budget: 3}.Interleave(task("a", 0.1, nil), task("b", 2, nil), task("c", 50, nil), task("d", 0, broken))
	if want := "abcdaba"; order != want {
		t.Errorf("ran %s, want %s", order, want)
	}
	if len(times[1]) != 2 || len(times[3]) != 0 || errs[0] != nil || !errors.Is(errs[3], broken) {
		t.Errorf("got the times %v and the errors %v", times, errs)
	}
}
