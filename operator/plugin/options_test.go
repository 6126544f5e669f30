package plugin

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/lanczos/lanczos/internal/launch"
)

func TestRefusalsHaveTypes(t *testing.T) {
	for option, opts := range map[string]Options{
		"Threads": {Threads: -1}, "Transport": {Transport: "post"}, "Rank": {Rank: 1}, "StartTimeout": {StartTimeout: -1}, "Ranks": {Ranks: 2},
	} {
		_, err := Open(t.Context(), as(t, "whole"), &opts)
		if e, ok := errors.AsType[*launch.OptionError](err); !ok || e.Option != option || !errors.Is(err, ErrInput) {
			t.Errorf("%s: got %#v", option, err)
		}
	}
	for param, settings := range map[string]string{"n": "n=0", "colour": "colour=red"} {
		_, err := chainSpec().describe().settle(params(settings))
		if !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), param) {
			t.Errorf("%s: got %#v", settings, err)
		}
	}
}

func TestParamsChosenFromTheDescription(t *testing.T) {
	ctx := launch.With(t.Context(), launch.Hooks{MoreParams: func(d launch.Declaration) map[string]string {
		if slices.Contains(d.Params, "mass") || !slices.Contains(d.Params, "n") {
			t.Errorf("wrong parameters: %v", d)
		}
		return params("n=7")
	}})
	c, err := Open(ctx, as(t, "chain"), &Options{Params: params("n=5")})
	must(t, err)
	defer func() { must(t, c.Close()) }()
	if got := c.Loaded(); got != "7 masses in a row" {
		t.Errorf("it loaded %q", got)
	}
}
