package report

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/lc"
)

// onePair returns a run that found one eigenvalue of a matrix of norm one.
func onePair(value, bound, tol float64) *Run {
	return &Run{
		Operator: "a", N: 9, K: 1, Settings: &eigen.Settings{Tol: tol, Method: lc.Method{}},
		Result: &eigen.Result{
			Values: []float64{value}, Residuals: []float64{bound}, ErrorBounds: []float64{bound},
			Converged: []bool{true}, Verified: true, Complete: true, Norm: 1,
		},
	}
}

func TestAccuracy(t *testing.T) {
	for _, c := range []struct {
		value, bound, tol float64
		mark, warning     string
	}{
		{1e-3, 1e-10, 1e-10, "", ""},
		{0.5, 1e-3, 1e-3, "", ""},
		{0, 2e-15, 1e-10, "zero to rounding", ""},
		{-1e-15, 1e-10, 1e-10, "zero to rounding", ""},
		{-3e-7, 1e-10, 1e-10, "few digits", "only 3 of its digits: use --tol 1e-13 for 6"},
		{1e-12, 1e-10, 1e-10, "few digits", "from zero: use --tol 1e-14, the lowest"},
		{1e-12, 3e-15, 1e-14, "few digits", "no lower --tol"},
	} {
		r := onePair(c.value, c.bound, c.tol)
		mark, warning := strings.TrimSpace(r.remark(0)), r.Accuracy()
		if mark != c.mark || !strings.Contains(warning, c.warning) || (warning == "") != (c.warning == "") {
			t.Errorf("%+v: marked %q, with the warning %q", c, mark, warning)
		}
	}
}

func TestTableSaysWhatWasAskedAndWhatHappened(t *testing.T) {
	r := onePair(2, 1e-12, 1e-10)
	r.Settings.Which, r.Settings.Sigma = eigen.Nearest, -1.5
	r.Result.Complete, r.Result.Recoveries, r.Result.ResumedAt = false, []string{"the estimate stalled"}, 30
	for _, phrase := range []string{"the eigenvalue nearest to -1.5", " 2.00000000000 ", "cut short", "Recovery: the estimate stalled.", "resumed at 30"} {
		if !strings.Contains(r.Table(), phrase) {
			t.Errorf("%q is missing from:\n%s", phrase, r.Table())
		}
	}
}

func TestJSONIsAlwaysValid(t *testing.T) {
	for _, r := range []*Run{{}, onePair(math.NaN(), math.Inf(1), 1e-10)} {
		r.Error = "bad \u009b\x1b"
		var got map[string]any
		if err := json.Unmarshal([]byte(r.JSON()), &got); err != nil || got["error"] != r.Error || strings.ContainsAny(r.JSON(), "\u009b\x1b") {
			t.Errorf("%v in:\n%s", err, r.JSON())
		}
		for key := range strings.FieldsSeq("eigenvalues residuals error_bounds pair_converged recovery_reasons warnings") {
			if _, isList := got[key].([]any); !isList {
				t.Errorf("%s is %v", key, got[key])
			}
		}
	}
}
