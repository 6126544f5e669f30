// Package launch lets lcrun take part in finding and starting a plugin, in ways that are not part
// of the public interface of package plugin.
package launch

import "context"

// Hooks travel in the context of plugin.Find and plugin.Open. Either may be nil.
type Hooks struct {
	// Building is called before a source folder is compiled, which may take a minute.
	Building func(dir string)
	// MoreParams is called once the plugin has described itself, and before it builds its
	// operator. What it returns overrides the parameters of the options.
	MoreParams func(Declaration) map[string]string
}

// Declaration holds the names of a plugin and of its parameters.
type Declaration struct {
	Name   string
	Params []string
}

type key struct{}

// With returns a context that carries the hooks.
func With(ctx context.Context, h Hooks) context.Context { return context.WithValue(ctx, key{}, h) }

// From returns the hooks of a context.
func From(ctx context.Context) Hooks {
	h, _ := ctx.Value(key{}).(Hooks)
	return h
}

// OptionError is the error of an option that is invalid, or that the plugin or the system cannot serve.
type OptionError struct {
	Option string // the field of plugin.Options
	Err    error
}

func (e *OptionError) Error() string { return e.Err.Error() }
func (e *OptionError) Unwrap() error { return e.Err }
