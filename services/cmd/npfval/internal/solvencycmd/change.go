package solvencycmd

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/shopspring/decimal"
	"github.com/spf13/cobra"

	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/cmd/npfval/internal/valuecmd"
	"github.com/npfval/npfval/services/internal/rpcerror"
)

func changeCommand() *cobra.Command {
	var (
		inputs valuecmd.Inputs
		format cli.Format
	)
	cmd := &cobra.Command{
		Use:   "change PREVIOUS --date DATE --basis FILE --contracts FILE --curve RUB=FILE",
		Short: "Explain the change in the liability since an earlier valuation",
		Long: `Value a register as npfval value does, and explain the difference from an earlier valuation: the data, the curve,
the exchange rates and each changed assumption, in steps that add up to the kopeck.
PREVIOUS is the folder that npfval value --out wrote, or its outcome.json. The earlier register is not needed.`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			path := args[0]
			if info, err := os.Stat(path); err == nil && info.IsDir() {
				path = filepath.Join(path, "outcome.json")
			}
			previous, previousErr := readOutcome(path)
			spec, err := inputs.Spec()
			if err := errors.Join(previousErr, err); err != nil {
				return err
			}
			conn, err := inputs.Backend.Open(cmd.Context())
			if err != nil {
				return err
			}
			defer conn.Close()
			type request = solvencyv1.AnalyseChangeRequest
			analysis, err := valuecmd.Call(cmd.Context(), solvencyv1.NewSolvencyServiceClient(conn).AnalyseChange, &request{Spec: spec, Previous: previous},
				inputs.Files(), func(chunks []*aggregationv1.FileChunk) *request { return &request{Chunks: chunks} })
			if err = rpcerror.FromStatus(err); err != nil {
				for _, e := range fault.All(err) {
					if e.Place.File == "previous" {
						e.Place.File = path
					}
				}
				return err
			}
			return show(cmd, format, analysis, printChange)
		},
	}
	inputs.Add(cmd)
	format.Flag(cmd)
	return cmd
}

// readOutcome reads the parts of an outcome that an analysis needs.
func readOutcome(path string) (*aggregationv1.Outcome, error) {
	file, err := openResult(path, "the folder that npfval value --out wrote, or its outcome.json")
	if err != nil {
		return nil, err
	}
	outcome := &aggregationv1.Outcome{Result: &aggregationv1.Result{}, Inputs: &aggregationv1.Inputs{}}
	if err := file.decodePart("inputs", outcome.GetInputs()); err != nil {
		return nil, err
	}
	return outcome, file.decodePart("result", outcome.GetResult())
}

func printChange(w io.Writer, a *solvencyv1.ChangeAnalysis) {
	fmt.Fprintf(w, "Change in the liability from %s to %s, in roubles\n\n", cli.Plain(a.GetPreviousDate()), cli.Plain(a.GetDate()))
	steps := cli.NewTable(1, "step", "ops", "npo", "ds", "effect", "liability")
	row(steps, []string{"previous valuation", "", "", "", ""}, a.GetPreviousTotal())
	for _, step := range a.GetSteps() {
		var byLine [category.DS + 1]decimal.Decimal
		for _, c := range step.GetCategories() {
			effect, _ := decimal.NewFromString(c.GetEffect())
			line := category.Category(c.GetCategory()).Line()
			byLine[line] = byLine[line].Add(effect)
		}
		name := step.GetName()
		if step.GetCause() == solvencyv1.ChangeStep_CAUSE_DATA {
			name = "data and time"
		}
		row(steps, []string{name}, money.Text(byLine[category.OPS]), money.Text(byLine[category.NPO]), money.Text(byLine[category.DS]),
			step.GetEffect(), step.GetTotal())
	}
	steps.Rule()
	row(steps, []string{"this valuation", "", "", ""}, a.GetChange(), a.GetTotal())
	steps.Write(w)

	if len(a.GetBasisChanges()) == 0 {
		fmt.Fprintln(w, "\nNo setting of the basis has changed.")
		return
	}
	changes := cli.NewTable(3, "setting", "previous", "current")
	for _, c := range a.GetBasisChanges() {
		changes.Row(c.GetPath(), cmp.Or(c.GetPrevious(), "(none)"), cmp.Or(c.GetCurrent(), "(none)"))
	}
	section(w, "Changes in the basis", changes)
}
