package plugin

import (
	"errors"
	"os/exec"
	"reflect"
	"slices"
	"testing"

	"github.com/lanczos/lanczos/operator"
)

func TestBadParametersListTheValidOnes(t *testing.T) {
	d := chainSpec().describe()
	for settings, want := range map[string]string{
		"m=3":                    `unknown parameter "m"`,
		"n=0":                    `n must be an integer ≥ 1, not "0"`,
		"n=1.5":                  "an integer",
		"n=":                     "an integer",
		"n=99999999999999999999": "an integer",
		"stiffness=11":           "a number from 0 to 10",
		"stiffness=NaN":          "a number",
		"plain=perhaps":          "true or false",
		"fault=none":             "one of exit, panic",
	} {
		_, err := d.settle(params(settings))
		wantInput(t, err, want, "masses (an integer ≥ 1; default 1000)", "stiffness", "plain")
	}
	d.Params = append(d.Params, Param{Name: "file", Required: true})
	_, err := d.settle(nil)
	wantInput(t, err, "file is required")
}

func TestBadDeclarations(t *testing.T) {
	for want, declared := range map[string][]Param{
		"repeated":     {{Name: "a"}, {Name: "a"}},
		"holds a":      {{Name: "a=b"}},
		"unknown kind": {{Name: "a", Kind: 9}},
		"limit":        {{Name: "a", Min: "1"}},
		"default":      {{Name: "a", Kind: Int, Default: "0", Min: "1"}},
	} {
		mentions(t, checkParams(declared), want)
	}
	_, err := Open(t.Context(), as(t, "misdeclared"), nil)
	wantFailure(t, err, `the default of parameter n, "many"`)
}

func TestValuesAndWarningsCross(t *testing.T) {
	c, err := Open(t.Context(), as(t, "whole"), &Options{Params: params("n=+07 stiffness=25e-1 mass=2"), Threads: 3})
	must(t, err)
	must(t, c.Close())
	if _, hi := operator.Bounds(c.Operator()); c.Operator().Dim() != 7 || hi != 10 || c.Name() != "chain" {
		t.Errorf("%s has dimension %d and bound %g", c.Name(), c.Operator().Dim(), hi)
	}
	if want := []string{"stiffness 2.5 on 3 threads with map[mass:2]"}; !slices.Equal(c.Warnings(), want) {
		t.Errorf("warnings %q", c.Warnings())
	}
	if got := open(t, "", Options{}).Warnings(); got != nil {
		t.Errorf("a default counts as set: %q", got)
	}
}

func TestOpenTellsInputFromFailure(t *testing.T) {
	try := func(o Options) error {
		_, err := Open(t.Context(), as(t, "chain"), &o)
		return err
	}
	wantInput(t, try(Options{Params: params("size=3")}), "unknown parameter")
	wantInput(t, try(Options{Params: params("fault=refuse")}), "chain: line 7 of the input is broken")
	wantInput(t, try(Options{Threads: -1}), "threads")
	wantInput(t, try(Options{Transport: "pigeon"}), "auto, shm or grpc")
	wantInput(t, try(Options{Rank: 1}), "no rank 1")
	wantFailure(t, try(Options{Params: params("fault=typo")}), `float parameter "n"`)
	wantFailure(t, try(Options{Params: params("fault=crash")}), "exit status 2", "panic: no operator today")
}

func TestDescribe(t *testing.T) {
	got, err := Describe(t.Context(), as(t, "chain"))
	must(t, err)
	if want := chainSpec().describe(); !reflect.DeepEqual(got, want) {
		t.Errorf("got %#v, want %#v", got, want)
	}
}

func TestRunByHand(t *testing.T) {
	out, err := exec.Command(as(t, "chain")).CombinedOutput()
	mentions(t, err, "exit status 2")
	mentions(t, errors.New(string(out)), "chain: a chain of springs", "masses", "lcrun --operator")
}
