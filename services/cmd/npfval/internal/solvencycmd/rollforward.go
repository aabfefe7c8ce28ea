package solvencycmd

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
)

func rollForwardCommand() *cobra.Command {
	request := &solvencyv1.ComputeRollForwardRequest{Inputs: &solvencyv1.RollForwardInputs{}}
	return sheetCommand[*solvencyv1.RollForward]{
		flag: "change", flagUsage: "take opening, closing and assumptions from this JSON `file` of npfval change",
		inputs: request.GetInputs(),
		readEarlier: func(path string) error {
			request.Analysis = &solvencyv1.ChangeAnalysis{}
			return readResult(path, "what npfval change --format json prints", request.GetAnalysis(), "steps")
		},
		call: func(ctx context.Context, client solvencyv1.SolvencyServiceClient) (*solvencyv1.RollForward, error) {
			return client.ComputeRollForward(ctx, request)
		},
		print: printRollForward,
	}.bind(&cobra.Command{
		Use:   "roll-forward FILE.yaml",
		Short: "Lead from one liability to the next by the period's movements",
		Long: `Lead from one liability to the next by the period's movements, and say whether they close. The file holds:

  opening, closing, assumptions            unless --change gives them
  contributions, payments, investment_income
  other: [{name, amount}, ...]             optional
  experience                               optional: without it, it is the balancing item
  tolerance                                optional: the difference allowed for rounding`,
		Example: "  npfval roll-forward examples/solvency/opinion-2022/roll-forward-ops.yaml",
	})
}

func printRollForward(w io.Writer, r *solvencyv1.RollForward) {
	t := cli.NewTable(1)
	row(t, []string{"opening liability"}, r.GetOpening())
	for _, m := range r.GetMovements() {
		row(t, []string{"  " + words(m.GetName())}, m.GetAmount())
	}
	t.Rule()
	row(t, []string{"rolled forward"}, r.GetRolled())
	row(t, []string{"closing liability"}, r.GetClosing())
	row(t, []string{"difference"}, r.GetDifference())
	t.Write(w)
	switch {
	case r.GetExperienceDerived():
		fmt.Fprintln(w, "\nThe effect of experience is the balancing item, so the roll-forward closes by construction.")
	case r.GetCloses():
		fmt.Fprintln(w, "\nThe roll-forward closes.")
	default:
		fmt.Fprintln(w, "\nThe roll-forward does NOT close.")
	}
}
