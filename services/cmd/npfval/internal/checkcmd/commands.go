// Package checkcmd holds the command that runs the data checks alone.
package checkcmd

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/cmd/npfval/internal/registerflags"
	"github.com/npfval/npfval/services/cmd/npfval/internal/valuecmd"
	"github.com/npfval/npfval/services/internal/export"
	"github.com/npfval/npfval/services/internal/register"
)

type checkFlags struct {
	inputs   valuecmd.Inputs
	problems registerflags.ProblemFile
	style    export.Style
	format   cli.Format
}

// Commands returns the package's commands.
func Commands() []*cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use:   "check --date DATE --basis FILE --contracts FILE",
		Short: "Check a register's data without valuing it",
		Long: "Runs the data checks that every valuation runs (836-P items 7 and 9), and reports all problems by cause.\n" +
			"It takes the inputs of value, and needs no curve. The exit status is 2 if the register cannot be valued.",
		Example: "  npfval check --date 2022-12-31 --basis examples/fund/basis.yaml --contracts examples/fund/contracts.csv",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	f.inputs.Add(cmd)
	f.problems.Add(cmd)
	cmd.Flags().Var(&f.style, "csv-style", "how to write the file of --problems: plain or excel-ru")
	f.format.Flag(cmd)
	return []*cobra.Command{cmd}
}

func (f *checkFlags) run(cmd *cobra.Command) error {
	spec, err := f.inputs.Spec()
	if err != nil {
		return err
	}
	list, err := f.problems.Open(cmd, f.style)
	var checks *registerv1.DataChecks
	if err == nil {
		checks, err = f.check(cmd.Context(), spec, list)
	}
	if err := errors.Join(err, f.problems.Close()); err != nil {
		return err
	}
	if err := f.format.Print(cmd, checks, func(w io.Writer) { registerflags.Print(w, checks) }); err != nil {
		return err
	}
	if checks.GetPassed() || f.format == cli.FormatJSON {
		return register.Refusal(checks)
	}
	// The table has shown the problems already.
	refusal := fault.Invalid("DATA_ERRORS", "the data checks found %s", registerflags.Counted(checks.GetErrors(), "error"))
	if list == nil {
		return refusal.Fix("list them all with --problems FILE")
	}
	return refusal
}

func (f *checkFlags) check(
	ctx context.Context, spec *aggregationv1.ValuationSpec, list func([]*registerv1.RegisterProblem) error,
) (checks *registerv1.DataChecks, err error) {
	conn, err := f.inputs.Backend.Open(ctx)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, conn.Close()) }()
	first := &aggregationv1.CheckRequest{Spec: spec, AllProblems: list != nil}
	wrap := func(chunks []*aggregationv1.FileChunk) *aggregationv1.CheckRequest {
		return &aggregationv1.CheckRequest{Chunks: chunks}
	}
	err = valuecmd.Converse(ctx, aggregationv1.NewAggregationServiceClient(conn).Check, first, f.inputs.Files(), wrap,
		func(response *aggregationv1.CheckResponse) error {
			if batch := response.GetProblems(); batch != nil && list != nil {
				return list(batch.GetProblems())
			}
			checks = response.GetDataChecks()
			return nil
		})
	if err == nil && checks == nil {
		err = errors.New("the server ended the call without the data checks")
	}
	return checks, err
}
