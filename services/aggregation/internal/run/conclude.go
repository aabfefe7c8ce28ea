package run

import (
	"fmt"
	"slices"

	"github.com/shopspring/decimal"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/currency"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/pkg/projection"
	"github.com/npfval/npfval/pkg/scenario"
	"github.com/npfval/npfval/services/internal/version"
	"github.com/npfval/npfval/services/internal/wire"
)

const monthsInYear = 12

// Books returns what the fund owes under each of the plan's scenarios. It fails unless the totals cover every valued row.
func (p *Plan) Books(intake *aggregationv1.Intake, totals *Totals) ([]liability.Book, error) {
	if want := intake.GetDataChecks().GetRowsValued(); totals.Contracts != want {
		return nil, fmt.Errorf("%d contracts were read but %d were valued, so there is no result", want, totals.Contracts)
	}
	books := make([]liability.Book, len(p.Scenarios))
	for i, ledger := range totals.ledgers {
		books[i].Projected = ledger
	}
	for i, message := range intake.GetOutside().GetLedgers() {
		var err error
		if books[i].Outside, err = wire.LedgerFromProto(message); err != nil {
			return nil, err
		}
		for _, regime := range intake.GetOutside().GetAllowances() {
			books[i].OutsideAllowances = append(books[i].OutsideAllowances, category.Regime(regime))
		}
	}
	return books, nil
}

// Assess applies the caps, floors and margins to the book of scenario i.
func (p *Plan) Assess(i int, book liability.Book) *liability.Assessment {
	if s := p.Scenarios[i]; s.Convention == scenario.MidYear || s.NextYearOnly {
		return liability.AssessPlain(book)
	}
	return liability.Assess(book, p.marginRate(i))
}

func (p *Plan) marginRate(i int) float64 {
	return p.snapshots[i].Curves[currency.RUB].Rate(monthsInYear) + p.Scenarios[i].RateShift(monthsInYear)
}

// Conclude turns the totals of all shards into the outcome.
func (p *Plan) Conclude(intake *aggregationv1.Intake, totals *Totals) (*aggregationv1.Outcome, error) {
	books, err := p.Books(intake, totals)
	if err != nil {
		return nil, err
	}
	assessment := p.Assess(0, books[0])
	result := newResult(assessment)
	result.Date, result.MarginRate, result.Counts = p.Date.String(), p.marginRate(0), p.counts(intake)
	result.Warnings = wire.WarningsToProto(p.warnings(intake, assessment))

	firstOwn := len(p.Scenarios) - len(p.pinned.GetScenarios())
	for i := 1; i < len(books); i++ {
		changed := p.Assess(i, books[i])
		entry := &aggregationv1.ScenarioResult{
			Name: string(p.Scenarios[i].Name), Total: money.Text(changed.Liability()),
			Change: money.Text(changed.Liability().Sub(assessment.Liability())), Categories: categoryResults(changed),
		}
		if i < firstOwn {
			result.Sensitivities = append(result.Sensitivities, entry)
		} else {
			result.Scenarios = append(result.Scenarios, entry)
		}
	}

	outcome := &aggregationv1.Outcome{Result: result, DataChecks: intake.GetDataChecks(), Inputs: &aggregationv1.Inputs{
		EngineVersion: version.Engine(), ModelVersion: projection.ModelVersion,
		Basis: p.pinned.GetBasis(), Snapshot: p.pinned.GetSnapshot(), Files: slices.Concat(intake.GetFiles(), p.pinned.GetFiles()),
	}}
	if p.pinned.GetMonthly() {
		schedule, err := p.schedule(intake, totals)
		if err != nil {
			return nil, err
		}
		if result.Months, outcome.MonthlyFlows, err = monthResults(p.Snapshot, assessment.ByMonth(schedule)); err != nil {
			return nil, err
		}
	}
	return outcome, nil
}

func (p *Plan) schedule(intake *aggregationv1.Intake, totals *Totals) (liability.Schedule, error) {
	schedule, err := wire.ScheduleFromProto(intake.GetOutside().GetSeries())
	if err != nil || totals.Contracts == 0 {
		return schedule, err
	}
	engine, err := projection.New(p.Basis, p.Snapshot, p.Scenarios[0])
	if err != nil {
		return nil, err
	}
	projected, err := engine.Schedule(totals.timetable)
	schedule.Merge(projected)
	return schedule, err
}

func (p *Plan) counts(intake *aggregationv1.Intake) *aggregationv1.Counts {
	counts, checks := &aggregationv1.Counts{}, intake.GetDataChecks()
	if outside := intake.GetOutside(); outside != nil {
		counts = proto.CloneOf(outside.GetCounts())
	}
	counts.Valued, counts.OutOfScope, counts.Excluded = checks.GetRowsValued(), checks.GetRowsOutOfScope(), checks.GetExcluded().GetCount()
	balance := decimal.Zero
	for _, amount := range checks.GetExcluded().GetAmounts() {
		// A balance in a currency with no exchange rate stands in the warning alone.
		if rate, err := p.Snapshot.ExchangeRate(currency.Code(amount.GetCurrency())); err == nil {
			sum, _ := decimal.NewFromString(amount.GetBalance())
			balance = balance.Add(sum.Mul(decimal.NewFromFloat(rate)))
		}
	}
	counts.ExcludedBalance = money.Text(balance)
	return counts
}
