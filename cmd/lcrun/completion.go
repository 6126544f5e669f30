package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/lanczos/lanczos/operator/plugin"
)

// complete tells the shell how to complete the value of a flag.
func complete(cmd *cobra.Command, flag string, values cobra.CompletionFunc) {
	if err := cmd.RegisterFlagCompletionFunc(flag, values); err != nil {
		panic(err) // the flag's name is misspelt in this program
	}
}

// completeOperator offers the names of plugins, and runs none. The shell falls
// back on paths when none matches.
func completeOperator(_ *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	var matches []cobra.Completion
	for _, name := range plugin.List() {
		if strings.HasPrefix(name, typed) {
			matches = append(matches, name)
		}
	}
	return matches, cobra.ShellCompDirectiveDefault
}
