package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/cmd/npfval/internal/checkcmd"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/cmd/npfval/internal/curvecmd"
	"github.com/npfval/npfval/services/cmd/npfval/internal/feecmd"
	"github.com/npfval/npfval/services/cmd/npfval/internal/generatecmd"
	"github.com/npfval/npfval/services/cmd/npfval/internal/reportcmd"
	"github.com/npfval/npfval/services/cmd/npfval/internal/runscmd"
	"github.com/npfval/npfval/services/cmd/npfval/internal/servecmd"
	"github.com/npfval/npfval/services/cmd/npfval/internal/solvencycmd"
	"github.com/npfval/npfval/services/cmd/npfval/internal/studycmd"
	"github.com/npfval/npfval/services/cmd/npfval/internal/valuecmd"
	"github.com/npfval/npfval/services/internal/rpcerror"
	"github.com/npfval/npfval/services/internal/version"
)

const (
	exitDone     = 0
	exitFailed   = 1
	exitBadInput = 2
)

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "npfval",
		Short: "Value a pension fund's liabilities under Bank of Russia Regulation 836-P",
		Long: "npfval values a pension fund's liabilities under Bank of Russia Regulation 836-P.\n\n" +
			"Every flag can also be set by a variable: --data-dir by NPFVAL_DATA_DIR, and so on.\n" +
			"The exit status is 0 when done, 1 after a failure, and 2 for bad input or usage.",
		Version:       version.Engine(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Valuation:", slices.Concat(valuecmd.Commands(), checkcmd.Commands(), reportcmd.Commands(), generatecmd.Commands())},
		{"Rates:", curvecmd.Commands()},
		{"Solvency:", slices.Concat(feecmd.Commands(), solvencycmd.Commands(), studycmd.Commands())},
		{"Servers and stored runs:", slices.Concat(servecmd.Commands(), runscmd.Commands())},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title})
		for _, command := range group.commands {
			command.GroupID = group.title
			root.AddCommand(command)
		}
	}
	return root
}

// execute runs one command line and returns its exit status.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRoot()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	// Whatever cobra refuses before a command starts is a fault of usage.
	started := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(flagsFromEnvironment(cmd.Flags()), cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return exitDone
	}
	if !started {
		printError(stderr, err)
		fmt.Fprintf(stderr, "See '%s --help'.\n", cmd.CommandPath())
		return exitBadInput
	}
	err = rpcerror.FromStatus(err)
	printError(stderr, err)
	if slices.ContainsFunc(fault.All(err), func(e *fault.Error) bool { return e.Kind != fault.KindDamaged }) {
		return exitBadInput
	}
	return exitFailed
}

func printError(w io.Writer, err error) {
	prefix := "npfval: "
	for line := range strings.SplitSeq(err.Error(), "\n") {
		fmt.Fprintln(w, prefix+cli.Plain(strings.ReplaceAll(line, "\t", "  ")))
		prefix = ""
	}
}
