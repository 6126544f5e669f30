package plugin

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/lanczos/lanczos/operator/plugin/internal/pb"
)

// Kind is the type of a parameter's value.
type Kind int

// The kinds, each read by the method of [Config] with the same name.
const (
	String Kind = iota
	Int
	Float // finite
	Bool
)

// String returns "string", "int", "float" or "bool".
func (k Kind) String() string { return strings.ToLower(pb.Param_Kind(k).String()) }

// Param declares a parameter. Its values are text, as on a command line.
type Param struct {
	Name     string
	Kind     Kind     // zero means String
	Default  string   // empty means the zero value of the kind
	Help     string   // a short phrase
	Choices  []string // the values allowed; nil means any
	Min, Max string   // the range of a number, inclusive; empty means no limit
	Required bool     // whether the user must set it
}

// canonical returns a value in the one spelling that every language can parse,
// and whether it is of the kind.
func (k Kind) canonical(text string) (string, bool) {
	switch k {
	case Int:
		v, err := strconv.Atoi(strings.TrimSpace(text))
		return strconv.Itoa(v), err == nil
	case Float:
		v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		return strconv.FormatFloat(v, 'g', -1, 64), err == nil && !math.IsNaN(v) && !math.IsInf(v, 0)
	case Bool:
		v, err := strconv.ParseBool(strings.TrimSpace(text))
		return strconv.FormatBool(v), err == nil
	default:
		return text, k == String
	}
}

// parse returns the canonical form of a value, and whether p allows it.
func (p Param) parse(text string) (string, bool) {
	value, ok := p.Kind.canonical(text)
	chosen := len(p.Choices) == 0 || slices.ContainsFunc(p.Choices, func(choice string) bool {
		choice, _ = p.Kind.canonical(choice)
		return choice == value
	})
	below := p.Min != "" && number(value) < number(p.Min)
	above := p.Max != "" && number(value) > number(p.Max)
	return value, ok && chosen && !below && !above
}

func number(text string) float64 {
	v, _ := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return v
}

// allowed puts the values that p allows into words.
func (p Param) allowed() string {
	noun := map[Kind]string{String: "text", Int: "an integer", Float: "a number", Bool: "true or false"}[p.Kind]
	switch {
	case len(p.Choices) > 0:
		return "one of " + strings.Join(p.Choices, ", ")
	case p.Min != "" && p.Max != "":
		return fmt.Sprintf("%s from %s to %s", noun, p.Min, p.Max)
	case p.Min != "":
		return noun + " ≥ " + p.Min
	case p.Max != "":
		return noun + " ≤ " + p.Max
	}
	return noun
}

// checkParams finds an author's mistakes in the declarations.
func checkParams(params []Param) error {
	seen := map[string]bool{}
	for _, p := range params {
		if p.Name == "" || strings.ContainsAny(p.Name, "= \t\n") || seen[p.Name] {
			return fmt.Errorf("the parameter name %q is empty, repeated, or holds a space or =", p.Name)
		}
		seen[p.Name] = true
		if p.Kind < String || p.Kind > Bool {
			return fmt.Errorf("parameter %s has the unknown kind %d", p.Name, p.Kind)
		}
		for _, limit := range []string{p.Min, p.Max} {
			if _, ok := Float.canonical(limit); limit != "" && (!ok || p.Kind != Int && p.Kind != Float) {
				return fmt.Errorf("parameter %s has the limit %q: a limit is a number, for an int or a float", p.Name, limit)
			}
		}
		if _, ok := p.parse(p.Default); p.Default != "" && !ok {
			return fmt.Errorf("the default of parameter %s, %q, is not %s", p.Name, p.Default, p.allowed())
		}
	}
	return nil
}

// settle checks the user's values and adds the defaults.
func (d *Description) settle(given map[string]string) ([]*pb.Setting, error) {
	refuse := func(format string, args ...any) ([]*pb.Setting, error) {
		return nil, inputError(d.Name + ": " + fmt.Sprintf(format, args...) + "\n" + d.paramTable())
	}
	var settings []*pb.Setting
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if slices.Contains(d.paramNames(), name) {
			continue
		}
		if !d.OpenEnded || name != strings.ToValidUTF8(name, "") {
			return refuse("unknown parameter %q", name)
		}
		settings = append(settings, &pb.Setting{Name: name, Value: []byte(given[name]), Given: true})
	}
	for _, p := range d.Params {
		text, set := given[p.Name]
		if !set {
			text = p.Default
		}
		switch value, ok := p.parse(text); {
		case p.Required && (!set || text == ""):
			return refuse("parameter %s is required", p.Name)
		case set && !ok:
			return refuse("%s must be %s, not %q", p.Name, p.allowed(), text)
		case set || text != "":
			settings = append(settings, &pb.Setting{Name: p.Name, Value: []byte(value), Given: set})
		}
	}
	return settings, nil
}

func (d *Description) paramTable() string {
	if len(d.Params) == 0 && !d.OpenEnded {
		return "It has no parameters."
	}
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	fmt.Fprint(w, "Parameters:")
	for _, p := range d.Params {
		terms := p.allowed()
		if p.Required {
			terms += "; required"
		} else if p.Default != "" {
			terms += "; default " + p.Default
		}
		fmt.Fprintf(w, "\n  %s\t%s (%s)", p.Name, cmp.Or(p.Help, p.Name), terms)
	}
	if d.OpenEnded {
		fmt.Fprint(w, "\nOther parameters are passed on as they are.")
	}
	_ = w.Flush() // a strings.Builder never fails
	return b.String()
}
