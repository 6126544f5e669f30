package main

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lanczos/lanczos/operator/plugin"
)

// Slips on the command line that cobra would let pass, or explain in Go's terms.

// typoDistance is the most edits by which a word is taken for a misspelt command.
const typoDistance = 2

// valueKinds says what each type of flag takes.
var valueKinds = map[string]string{
	"int":      "a whole number in digits",
	"uint64":   "a whole number from 0",
	"float64":  "a number such as 0.5 or 1e-8",
	"duration": "a time with its unit, such as 90s or 2h",
	"bool":     "true or false",
}

// flagError explains a flag that could not be parsed.
func flagError(cmd *cobra.Command, err error) error {
	var invalid *pflag.InvalidValueError
	if errors.As(err, &invalid) {
		if kind, ok := valueKinds[invalid.GetFlag().Value.Type()]; ok {
			return usagef("%s is %q: it must be %s", flagName(invalid.GetFlag()), invalid.GetValue(), kind)
		}
	}
	return usagef("%w; see %s --help", err, cmd.CommandPath())
}

func flagName(flag *pflag.Flag) string {
	if flag.Shorthand != "" {
		return "-" + flag.Shorthand
	}
	return "--" + flag.Name
}

// mistakenFile refuses an argument that names no file, and was meant for an
// operator or a command.
func mistakenFile(cmd *cobra.Command, args []string) error {
	// With an operator the word need not be a path: the plugin says what it means.
	if len(args) == 0 || args[0] == "" || cmd.Flags().Changed("operator") {
		return nil
	}
	word := args[0]
	if _, err := os.Stat(word); !errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if slices.Contains(plugin.List(), strings.TrimPrefix(word, "plugins/")) {
		return usagef("there is no file %s: for the operator, write --operator %[1]s", word)
	}
	cmd.SuggestionsMinimumDistance = typoDistance
	if similar := cmd.SuggestionsFor(word); len(similar) > 0 {
		return usagef("there is no file or command %s: did you mean lcrun %s?", word, similar[0])
	}
	return nil
}

// refuseUnknownShells makes an error of "completion SHELL" for a shell that cobra
// does not know, where it would print its help in place of the script.
func refuseUnknownShells(root *cobra.Command, args []string) {
	root.InitDefaultCompletionCmd(args...)
	for _, cmd := range root.Commands() {
		if cmd.Name() != "completion" {
			continue
		}
		cmd.Args = cobra.ArbitraryArgs
		cmd.RunE = func(cmd *cobra.Command, _ []string) error {
			var shells []string
			for _, shell := range cmd.Commands() {
				shells = append(shells, shell.Name())
			}
			return usagef("completion takes the name of a shell: %s", list(shells))
		}
	}
}
