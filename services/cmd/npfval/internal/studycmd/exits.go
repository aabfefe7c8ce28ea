package studycmd

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"
	"google.golang.org/grpc"

	"github.com/npfval/npfval/pkg/cashflow"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	studyv1 "github.com/npfval/npfval/pkg/gen/npfval/study/v1"
	"github.com/npfval/npfval/pkg/study"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/table"
)

const (
	columnContractYear = iota
	columnContracts
	columnExits
)

var cohortColumns = []table.Column{
	columnContractYear: {Name: "contract_year", Aliases: []string{"год действия", "срок действия", "срок действия договора"}, Required: true},
	columnContracts:    {Name: "contracts", Aliases: []string{"договоров", "число договоров", "количество договоров"}, Required: true, Summed: true},
	columnExits:        {Name: "exits", Aliases: []string{"расторгнуто", "расторжения", "число расторжений"}, Required: true, Summed: true},
}

func exitsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "exits COHORTS --flow KIND",
		Short: "Find yearly exit rates by contract year",
		Long: "Estimates the yearly rate of one way of leaving.\n\n" +
			"COHORTS has the columns contract_year, contracts (in force at the start of an observed year) and exits (during it).",
		Example: "  npfval study exits examples/studies/transfers.csv --flow transfer --last-year 15",
		Args:    cobra.ExactArgs(1),
	}
	request := &studyv1.StudyExitsRequest{}
	var flowName, fitName string
	flags, cohorts := cmd.Flags(), newHistory(cmd)
	flags.StringVar(&flowName, "flow", "", "the way of leaving: transfer, surrender or hardship")
	flags.StringVar(&fitName, "fit", study.FitLine.String(), "the rates to assume: line, level or observed")
	flags.Int32Var(&request.LastYear, "last-year", 0, "pool later contract years with this one")
	require(cmd, "flow")

	return finish(cmd, "schemes.NAME", func(ctx context.Context, conn grpc.ClientConnInterface) (*studyv1.ExitStudy, error) {
		flow, ok := cashflow.ParseKind(flowName)
		if !ok {
			return nil, cli.Usage("must be transfer, surrender or hardship").Field("--flow", flowName)
		}
		fit, ok := study.ParseFit(fitName)
		if !ok {
			return nil, cli.Usage("must be line, level or observed").Field("--fit", fitName)
		}
		request.Flow, request.Fit = commonv1.FlowKind(flow), studyv1.ExitFit(fit)
		if err := cohorts.read(flags.Arg(0), cohortColumns, func(row *table.Row) error {
			year, yearErr := row.Int(columnContractYear)
			contracts, contractsErr := row.Float(columnContracts)
			exits, exitsErr := row.Float(columnExits)
			if err := errors.Join(yearErr, contractsErr, exitsErr); err != nil {
				return err
			}
			request.Cohorts = append(request.Cohorts, &studyv1.ExitCohort{ContractYear: int32(year), Contracts: contracts, Exits: exits})
			return study.Cohort{ContractYear: year, Contracts: contracts, Exits: exits}.Validate()
		}); err != nil {
			return nil, err
		}
		return studyv1.NewStudyServiceClient(conn).StudyExits(ctx, request)
	}, writeExits)
}

func writeExits(w io.Writer, s *studyv1.ExitStudy) {
	t := cli.NewTable(0, "Contract year", "Contracts", "Exits", "Observed", "Assumed")
	for _, y := range s.GetYears() {
		observed := ""
		if y.ObservedRate != nil {
			observed = cli.Percent(y.GetObservedRate(), 3)
		}
		t.Row(fmt.Sprint(y.GetContractYear()), fixed(y.GetContracts(), 0), fixed(y.GetExits(), 0), observed, cli.Percent(y.GetAssumedRate(), 3))
	}
	t.Write(w)
	fmt.Fprintf(w, "\nAll years together: %s. Least-squares line: %.6f %+.6f × contract year.\n", cli.Percent(s.GetLevelRate(), 3), s.GetIntercept(), s.GetSlope())
}
