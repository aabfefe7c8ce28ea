package studycmd

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"
	"google.golang.org/grpc"

	studyv1 "github.com/npfval/npfval/pkg/gen/npfval/study/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
)

func lumpSumCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lump-sum (--subsistence-minimum M | --state-pension P) --share S --months N",
		Short: "Find the account under which savings are paid at once",
		Long: "The current rule is minimum × months × share, and the old one pension × months × share / (1 − share).\n" +
			"The law sets the share and the months, so they have no defaults.",
		Example: "  npfval study lump-sum --subsistence-minimum 15250 --share 0.1 --months 270",
		Args:    cobra.NoArgs,
	}
	request := &studyv1.StudyLumpSumThresholdRequest{}
	var minimum, pension string
	flags := cmd.Flags()
	flags.StringVar(&minimum, "subsistence-minimum", "", "current rule: a pensioner's subsistence minimum, roubles a month")
	flags.StringVar(&pension, "state-pension", "", "old rule: the state pension, roubles a month")
	flags.StringVar(&request.Share, "share", "", "the fraction below which a pension is too small")
	flags.Int32Var(&request.Months, "months", 0, "expected payout period")
	require(cmd, "share", "months")
	cmd.MarkFlagsOneRequired("subsistence-minimum", "state-pension")
	cmd.MarkFlagsMutuallyExclusive("subsistence-minimum", "state-pension")

	return finish(cmd, "schemes.NAME", func(ctx context.Context, conn grpc.ClientConnInterface) (*studyv1.LumpSumThresholdStudy, error) {
		request.Rule = &studyv1.StudyLumpSumThresholdRequest_SubsistenceMinimum{SubsistenceMinimum: minimum}
		if flags.Changed("state-pension") {
			request.Rule = &studyv1.StudyLumpSumThresholdRequest_StatePension{StatePension: pension}
		}
		return studyv1.NewStudyServiceClient(conn).StudyLumpSumThreshold(ctx, request)
	}, func(w io.Writer, s *studyv1.LumpSumThresholdStudy) {
		fmt.Fprintf(w, "An account under %s roubles is paid at once.\n", cli.Money(s.GetThreshold()))
	})
}
