package main

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lanczos/lanczos/cmd/lcrun/internal/console"
	"github.com/lanczos/lanczos/internal/launch"
	"github.com/lanczos/lanczos/internal/scaffold"
	"github.com/lanczos/lanczos/operator/plugin"
)

// The commands that list, describe and create operators.

var languages = []string{"go", "python", "c", "fortran"}

func listCommand(con *console.Console) *cobra.Command {
	return &cobra.Command{
		Use:   "list",
		Short: "List the operators that can be given by name",
		Long: `list prints the operators found beside lcrun, in LCRUN_PLUGIN_PATH and in the
source tree that lcrun was built from, one name to a line. It runs none of them.`,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return usagef("list takes no arguments: for one operator, use lcrun describe %s", args[0])
			}
			found := plugin.List()
			if len(found) == 0 {
				con.Note("no operators were found: put them beside lcrun, or in a folder of LCRUN_PLUGIN_PATH")
				return nil
			}
			return printText(cmd.OutOrStdout(), console.Clean(strings.Join(found, "\n")+"\n"))
		},
	}
}

func describeCommand(con *console.Console) *cobra.Command {
	var name string
	cmd := &cobra.Command{
		Use:               "describe PLUGIN",
		Short:             "Show what an operator is, and its parameters",
		Example:           "  lcrun describe stencil3d\n  lcrun describe ./my-operator",
		ValidArgsFunction: completeOperator,
		RunE: func(cmd *cobra.Command, args []string) error {
			if name != "" {
				args = append(args, name)
			}
			if len(args) != 1 {
				return usagef("describe takes one operator, as in lcrun describe laplacian; lcrun list shows their names")
			}
			stop := newStopper(0, con)
			path, err := plugin.Find(launch.With(stop.ctx, launch.Hooks{Building: func(dir string) { con.Note("building " + dir) }}), args[0])
			if err != nil {
				return cmp.Or(stop.reason(), err)
			}
			description, err := plugin.Describe(stop.ctx, path)
			if err != nil {
				return cmp.Or(stop.reason(), err)
			}
			return printText(cmd.OutOrStdout(), console.Clean(description.String()+"\n"))
		},
	}
	cmd.Flags().StringVar(&name, "operator", "", "the `PLUGIN`, in place of the argument")
	complete(cmd, "operator", completeOperator)
	return cmd
}

func newCommand() *cobra.Command {
	var language string
	cmd := &cobra.Command{
		Use:     "new NAME",
		Short:   "Write a working operator into a new folder",
		Example: "  lcrun new my-operator\n  lcrun new my-operator --lang python",
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return usagef("new takes the name of the folder to make, as in lcrun new my-operator")
			}
			if _, err := choose("lang", language, languages); err != nil {
				return err
			}
			nextSteps, err := scaffold.Write(args[0], language)
			if err != nil {
				return usagef("%w", err)
			}
			return printText(cmd.OutOrStdout(), console.Clean(strings.TrimRight(nextSteps, "\n")+"\n"))
		},
	}
	cmd.Flags().StringVar(&language, "lang", languages[0], "the `LANGUAGE`: "+list(languages))
	complete(cmd, "lang", cobra.FixedCompletions(languages, cobra.ShellCompDirectiveNoFileComp))
	return cmd
}
