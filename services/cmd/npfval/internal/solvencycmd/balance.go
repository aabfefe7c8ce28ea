package solvencycmd

import (
	"context"
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
)

func balanceCommand() *cobra.Command {
	request := &solvencyv1.ReviewBalanceRequest{Inputs: &solvencyv1.BalanceInputs{}}
	return sheetCommand[*solvencyv1.BalanceReview]{
		flag: "valuation", flagUsage: "take the values and expected payments from this JSON `file` of npfval standard",
		inputs: request.GetInputs(),
		readEarlier: func(path string) error {
			request.Valuation = &solvencyv1.StandardValuation{}
			return readResult(path, "what npfval standard --format json prints", request.GetValuation(), "years")
		},
		call: func(ctx context.Context, client solvencyv1.SolvencyServiceClient) (*solvencyv1.BalanceReview, error) {
			return client.ReviewBalance(ctx, request)
		},
		print: printReview,
	}.bind(&cobra.Command{
		Use:   "balance FILE.yaml",
		Short: "Draw up the actuarial balance and run the federal standard's checks",
		Long: `Draw up the actuarial balances of the federal actuarial standard and test the adequacy of the book liabilities.
Where the file gives their figures, also match maturities, check the reserves against their norms and the
sufficiency of the payout funds, and add the contracts not yet in force. docs/solvency.md lists the file's keys.`,
		Example: "  npfval balance examples/solvency/opinion-2022/balance.yaml",
	})
}

func measureName(measure solvencyv1.Measure, stopped bool) string {
	name := label(measure)
	if measure != solvencyv1.Measure_MEASURE_VALUE {
		name += " value"
	}
	if stopped {
		name += ", contributions stopped"
	}
	return name
}

func printReview(w io.Writer, r *solvencyv1.BalanceReview) {
	fmt.Fprintln(w, "The federal actuarial standard's checks, in roubles")
	if r.GetValuationDate() != "" {
		fmt.Fprintf(w, "The values are those of the valuation at %s.\n", cli.Plain(r.GetValuationDate()))
	}
	if len(r.GetSignedContracts()) > 0 {
		t := cli.NewTable(1, "pool", "expected in force", "worth more than the books", "added to every value")
		for _, s := range r.GetSignedContracts() {
			row(t, []string{label(s.GetPool()), fmt.Sprintf("%.1f", s.GetExpected()), strconv.FormatBool(s.GetOnerous())}, s.GetAddition())
		}
		section(w, "Contracts not yet in force (4.7)", t)
	}
	tests := cli.NewTable(2, "pool", "measure", "value", "books", "excess", "share", "adequate")
	for _, a := range r.GetAdequacy() {
		tests.Row(label(a.GetPool()), measureName(a.GetMeasure(), a.GetContributionsStopped()), cli.Money(a.GetValue()),
			cli.Money(a.GetBookLiabilities()), cli.Money(a.GetExcess()), percentIfAny(a.ExcessShare), yesNo(a.GetAdequate()))
	}
	section(w, "Book liabilities adequate (6.2): "+yesNo(r.GetAdequate()), tests)
	for _, b := range r.GetBalances() {
		printBalance(w, b)
	}
	for _, m := range r.GetMaturity() {
		t := termTable("")
		termRow(t, "receipts", m.GetReceipts())
		termRow(t, "payments", m.GetPayments())
		termRow(t, "surplus", m.GetSurplus())
		row(t, []string{"payables"}, m.GetPayables())
		termRow(t, "cumulative surplus", m.GetCumulativeSurplus())
		section(w, "Maturities matched (6.3.15), "+label(m.GetPool())+": "+yesNo(m.GetMatched()), t)
	}
	printNorms(w, r)
}

func printBalance(w io.Writer, b *solvencyv1.ActuarialBalance) {
	t := cli.NewTable(1, "", "liabilities", "assets", "shortage or deficit", "share")
	for _, p := range b.GetPools() {
		row(t, []string{label(p.GetPool())}, p.GetLiabilities(), p.GetAssets(), p.GetShortage())
	}
	t.Rule()
	cover := func(name string, c *solvencyv1.FundCover) {
		t.Row(name, cli.Money(b.GetLiabilities()), cli.Money(c.GetAssets()), cli.Money(c.GetDeficit()), cli.Percent(c.GetDeficitShare(), 2))
	}
	cover("whole fund, all assets", b.GetUncapped())
	row(t, []string{"left out by the cap", ""}, b.GetCapEffect())
	cover("whole fund, capped assets", b.GetCapped())
	section(w, "Actuarial balance (6.3): "+measureName(b.GetMeasure(), b.GetContributionsStopped()), t)
}

func printNorms(w io.Writer, r *solvencyv1.BalanceReview) {
	if len(r.GetReserves()) > 0 {
		t := cli.NewTable(1, "pool", "books", "free assets", "actual", "norm", "met")
		for _, c := range r.GetReserves() {
			t.Row(label(c.GetPool()), cli.Money(c.GetBook()), cli.Money(c.GetFreeAssets()), cli.Money(c.GetActual()), cli.Money(c.GetNorm()), yesNo(c.GetMet()))
		}
		section(w, "Insurance reserves (6.5.2)", t)
	}
	if len(r.GetSufficiency()) > 0 {
		t := cli.NewTable(1, "", "funds", "pensions", "ratio", "norm", "met")
		for _, c := range r.GetSufficiency() {
			ratio := ""
			if c.Ratio != nil {
				ratio = fmt.Sprintf("%.4f", c.GetRatio())
			}
			t.Row(words(c.GetName()), cli.Money(c.GetFunds()), cli.Money(c.GetLiabilities()), ratio, fmt.Sprint(c.GetNorm()), yesNo(c.GetMet()))
		}
		section(w, "Sufficiency of the payout funds", t)
	}
}
