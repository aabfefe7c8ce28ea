package register

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/services/internal/wire"
)

// DefaultTolerance is the error in data that 836-P 7.1 accepts.
const DefaultTolerance = 0.03

type measure string

const (
	measureCount   measure = "count"
	measureBalance measure = "balance"
)

// subject is what a control total counts or sums. Only a count can be without a currency.
type subject struct {
	line     category.Line
	currency currency.Code
	measure  measure
}

func (s subject) String() string {
	if s.currency == "" {
		return fmt.Sprintf("the %s of line %s", s.measure, s.line)
	}
	return fmt.Sprintf("the %s of line %s in %s", s.measure, s.line, s.currency)
}

func (s subject) in(lines subtotals) (total decimal.Decimal) {
	for _, part := range lines {
		if part.line != s.line || s.currency != "" && part.currency != s.currency {
			continue
		}
		if s.measure == measureCount {
			total = total.Add(decimal.NewFromInt(part.count))
		} else {
			total = total.Add(part.balance.Decimal())
		}
	}
	return total
}

func (s subject) text(figure decimal.Decimal) string {
	if s.measure == measureCount {
		return figure.String()
	}
	return money.Text(figure)
}

type control struct {
	subject
	ledger decimal.Decimal
}

// controls are the ledger's figures (the federal actuarial standard, 3.2.3).
type controls struct {
	figures   []control
	tolerance float64
}

func newControls(options *registerv1.CheckOptions) (controls, error) {
	c := controls{tolerance: DefaultTolerance}
	var faults []error
	if options != nil && options.ControlTolerance != nil {
		if c.tolerance = options.GetControlTolerance(); !(c.tolerance >= 0 && c.tolerance < 1) {
			faults = append(faults, fault.Invalid("INVALID_OPTION", "is not a fraction from 0 to under 1").
				Field("control_tolerance", strconv.FormatFloat(c.tolerance, 'g', -1, 64)).Fix("write 3 %% as 0.03"))
		}
	}
	for i, total := range options.GetControlTotals() {
		if err := c.add(fmt.Sprintf("control_totals[%d]", i), total); err != nil {
			return c, errors.Join(append(faults, err)...)
		}
	}
	return c, errors.Join(faults...)
}

func (c *controls) add(field string, total *registerv1.ControlTotal) error {
	line, err := wire.Enum[category.Line](field+".line", total.GetLine())
	var code currency.Code
	if err == nil && total.GetCurrency() != "" {
		code, err = currency.Parse(total.GetCurrency())
	}
	var figures []control
	if total.Count != nil {
		figures = append(figures, control{subject{line, code, measureCount}, decimal.NewFromInt(total.GetCount())})
	}
	if err == nil && total.GetBalance() != "" {
		var amount decimal.Decimal
		amount, err = wire.Decimal(field+".balance", total.GetBalance())
		figures = append(figures, control{subject{line, cmp.Or(code, currency.RUB), measureBalance}, amount})
	}
	if err != nil {
		return err
	}
	if len(figures) == 0 {
		return fault.Invalid("INVALID_CONTROL_TOTAL", "has neither a count nor a balance").Field(field, "").Fix("give one or both")
	}
	for _, figure := range figures {
		if figure.ledger.IsNegative() {
			return fault.Invalid("INVALID_CONTROL_TOTAL", "%s is negative", figure.subject).Field(field, figure.ledger.String()).Fix("give it without a sign")
		}
		if slices.ContainsFunc(c.figures, func(other control) bool { return other.subject == figure.subject }) {
			return fault.Invalid("INVALID_CONTROL_TOTAL", "%s is given twice", figure.subject).Field(field, "").Fix("give it once")
		}
		c.figures = append(c.figures, figure)
	}
	return nil
}

// change returns (to − from) / from; or 1 for a change from zero.
func change(from, to decimal.Decimal) float64 {
	if from.IsZero() {
		return float64(to.Sign())
	}
	return to.Sub(from).Div(from).InexactFloat64()
}

// compare holds the valued rows to the ledger. Excluded rows therefore count as a difference.
func (c *controls) compare(lines subtotals, problems *problemLog) (comparisons []*registerv1.ControlComparison) {
	for _, figure := range c.figures {
		held := figure.in(lines)
		comparison := &registerv1.ControlComparison{
			Line: commonv1.Line(figure.line), Currency: string(figure.currency), Measure: string(figure.measure),
			Ledger: figure.text(figure.ledger), Register: figure.text(held), Difference: change(figure.ledger, held), Tolerance: c.tolerance,
			WithinTolerance: held.Sub(figure.ledger).Abs().LessThanOrEqual(figure.ledger.Mul(decimal.NewFromFloat(c.tolerance))),
		}
		comparisons = append(comparisons, comparison)
		if !comparison.GetWithinTolerance() {
			problems.add(fatal(fault.Invalid("CONTROL_TOTAL_MISMATCH", "%s is %s in the register and %s in the ledger, a difference of %+.2f %% where %s %% is accepted",
				figure.subject, comparison.GetRegister(), comparison.GetLedger(), 100*comparison.GetDifference(), decimal.NewFromFloat(c.tolerance).Shift(2)).
				Fix("find the rows that are missing or extra (836-P 7.1)")))
		}
	}
	for _, part := range lines.sorted() {
		isCovered := func(figure control) bool {
			return figure.line == part.line && cmp.Or(figure.currency, part.currency) == part.currency
		}
		if len(c.figures) > 0 && !slices.ContainsFunc(c.figures, isCovered) {
			problems.add(warningOf(fault.Invalid("NO_CONTROL_TOTAL", "no control total covers the %d rows of line %s in %s", part.count, part.line, part.currency).
				Fix("add the ledger's figures for them")))
		}
	}
	return comparisons
}
