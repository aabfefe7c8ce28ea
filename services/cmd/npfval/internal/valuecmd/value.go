package valuecmd

import (
	"context"
	"errors"

	"github.com/spf13/cobra"
	"google.golang.org/grpc"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/cmd/npfval/internal/registerflags"
	"github.com/npfval/npfval/services/cmd/npfval/internal/reportcmd"
	"github.com/npfval/npfval/services/internal/scenariofile"
)

type valueFlags struct {
	inputs                 Inputs
	sensitivities, monthly bool
	scenarios              string
	out                    string
	report                 reportcmd.Flags
	problems               registerflags.ProblemFile
	format                 cli.Format
	stored                 storedFlags
}

func valueCommand() *cobra.Command {
	var f valueFlags
	cmd := &cobra.Command{
		Use:   "value --date DATE --basis FILE --contracts FILE --curve RUB=FILE",
		Short: "Value a fund",
		Long: "Checks the register, values every contract and prints the liability in the 14 categories of 836-P.\n" +
			"A valuation is whole or it fails. With --server or --data-dir it is stored (see 'npfval runs');\n" +
			"otherwise nothing is left behind but --out.",
		Example: "  npfval value --date 2022-12-31 --basis examples/fund/basis.yaml \\\n" +
			"    --contracts examples/fund/contracts.csv --curve RUB=examples/fund/curve.csv",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	f.inputs.Add(cmd)
	f.problems.Add(cmd)
	f.addOutputs(cmd)
	f.stored.add(cmd, &f.inputs)
	return cmd
}

// addOutputs adds the flags that choose what a valuation yields.
func (f *valueFlags) addOutputs(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&f.sensitivities, "sensitivities", false, "also value the eight standard sensitivities")
	flags.StringVar(&f.scenarios, "scenarios", "", "also value the scenarios in this YAML `FILE`")
	flags.BoolVar(&f.monthly, "monthly", false, "also total the flows month by month; --out implies it")
	flags.StringVar(&f.out, "out", "", "write the result, each contract's values, the monthly flows and the report into `DIR`")
	f.report.Add(cmd)
	f.format.Flag(cmd)
}

// receiver takes what a run yields besides its outcome. values and problems are nil unless they are wanted.
type receiver struct {
	values   func(*aggregationv1.ContractValues) error
	problems func([]*registerv1.RegisterProblem) error
	progress *progressBar
}

func (f *valueFlags) run(cmd *cobra.Command) (err error) {
	spec := &aggregationv1.ValuationSpec{}
	if f.stored.attach == "" {
		if spec, err = f.inputs.Spec(); err != nil {
			return err
		}
	}
	spec.Sensitivities, spec.Monthly = f.sensitivities, f.monthly || f.out != ""
	if f.scenarios != "" {
		if spec.ScenarioFiles, err = scenariofile.Collect(f.scenarios, cli.ReadFile); err != nil {
			return err
		}
	}
	conn, err := f.inputs.Backend.Open(cmd.Context())
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, conn.Close()) }()
	value, err := f.choose(cmd, conn)
	if err != nil {
		return err
	}

	var into receiver
	var folder *outFolder
	if f.out != "" {
		if folder, err = newOutFolder(f.out, &f.inputs, &f.report); err != nil {
			return err
		}
		defer folder.discard()
		into.values = folder.contracts.Write
	} else if f.report.Given() {
		return cli.Usage("the options of the report need a folder to write it to").Fix("give --out DIR")
	}
	defer func() { err = errors.Join(err, f.problems.Close()) }()
	if into.problems, err = f.problems.Open(cmd, f.report.Style); err != nil {
		return err
	}

	into.progress = newProgressBar(cmd.ErrOrStderr())
	outcome, err := value(spec, into)
	into.progress.clear()
	if err != nil || f.stored.detach {
		return err
	}
	if folder != nil {
		if err := folder.finish(cmd, outcome); err != nil {
			return err
		}
	}
	return PrintOutcome(cmd, f.format, outcome)
}

// Value values files within one call, and hands each contract's values to a function.
func Value(
	ctx context.Context, conn grpc.ClientConnInterface, spec *aggregationv1.ValuationSpec, files []File, values func(*aggregationv1.ContractValues) error,
) (*aggregationv1.Outcome, error) {
	return valueOnce(ctx, conn, spec, files, 0, receiver{values: values, progress: &progressBar{}})
}

// valueOnce values files, of the given size in all, within one call.
func valueOnce(
	ctx context.Context, conn grpc.ClientConnInterface, spec *aggregationv1.ValuationSpec, files []File, size int64, into receiver,
) (*aggregationv1.Outcome, error) {
	var outcome *aggregationv1.Outcome
	first := &aggregationv1.ValueRequest{Spec: spec, ContractValues: into.values != nil, AllProblems: into.problems != nil}
	wrap := func(chunks []*aggregationv1.FileChunk) *aggregationv1.ValueRequest {
		return &aggregationv1.ValueRequest{Chunks: chunks}
	}
	err := Converse(ctx, aggregationv1.NewAggregationServiceClient(conn).Value, first, files, wrap,
		func(response *aggregationv1.ValueResponse) error {
			switch r := response.GetResponse().(type) {
			case *aggregationv1.ValueResponse_Progress:
				into.progress.show(r.Progress.GetBytesRead(), size, r.Progress.GetContractsValued())
			case *aggregationv1.ValueResponse_ContractValues:
				return into.values(r.ContractValues)
			case *aggregationv1.ValueResponse_Problems:
				return into.problems(r.Problems.GetProblems())
			case *aggregationv1.ValueResponse_Outcome:
				outcome = r.Outcome
			}
			return nil
		})
	if err == nil && outcome == nil {
		err = errors.New("the server ended the valuation without a result")
	}
	return outcome, err
}
