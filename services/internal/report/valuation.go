package report

import (
	"errors"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/internal/wire"
)

// valuation is an outcome that has been checked, since it may come from a file.
type valuation struct {
	outcome *aggregationv1.Outcome
	result  *aggregationv1.Result
	date    calendar.Date
	total   decimal.Decimal
	// basis and snapshot are nil if the outcome lacks them.
	basis    *basis.Basis
	snapshot *curve.Snapshot
}

func newValuation(field string, outcome *aggregationv1.Outcome) (*valuation, error) {
	v := &valuation{outcome: outcome, result: outcome.GetResult()}
	var err error
	if v.date, err = wire.Date(field+".result.date", v.result.GetDate()); err != nil {
		return nil, err
	}
	if v.total, err = wire.Decimal(field+".result.total", v.result.GetTotal()); err != nil {
		return nil, err
	}
	if !v.addsUp() {
		return nil, fault.Invalid("INCONSISTENT_RESULT", "the categories, lines and total do not add up").Field(field+".result", "").
			Fix("use the file as the valuation wrote it")
	}
	if message := outcome.GetInputs().GetBasis(); message != nil {
		if v.basis, err = wire.BasisFromProto(message); err != nil {
			return nil, err
		}
	}
	if message := outcome.GetInputs().GetSnapshot(); message != nil {
		if v.snapshot, err = wire.SnapshotFromProto(message); err != nil {
			return nil, err
		}
	}
	return v, nil
}

// addsUp reports whether the result has its 14 categories and three lines in order, and every sum is that of its parts.
func (v *valuation) addsUp() bool {
	sound := len(v.result.GetCategories()) == category.Count && len(v.result.GetLines()) == len(category.Lines())
	sum := func(amounts ...string) (total decimal.Decimal) {
		for _, text := range amounts {
			amount, err := wire.Decimal("", text)
			total, sound = total.Add(amount), sound && err == nil
		}
		return total
	}
	if !sound {
		return false
	}
	byLine := map[category.Line]decimal.Decimal{}
	for i, c := range category.All() {
		figures := v.result.GetCategories()[i]
		liability := sum(figures.GetLiability())
		if int(figures.GetCategory()) != int(c) || !liability.Equal(sum(figures.GetBestEstimate(), figures.GetRiskMargin())) {
			return false
		}
		byLine[c.Line()] = byLine[c.Line()].Add(liability)
	}
	var total decimal.Decimal
	for i, line := range category.Lines() {
		figures := v.result.GetLines()[i]
		if int(figures.GetLine()) != int(line) || !byLine[line].Equal(sum(figures.GetLiability())) {
			return false
		}
		total = total.Add(byLine[line])
	}
	return total.Equal(v.total) && total.Equal(sum(v.result.GetBestEstimate(), v.result.GetRiskMargin())) && sound
}

// supplement is all that a report holds besides the valuation itself.
type supplement struct {
	notes             notes
	results           results
	previous, yearEnd *valuation
}

func newSupplement(in Input, date calendar.Date) (s supplement, err error) {
	var errs [4]error
	s.notes, errs[0] = readNotes(in.Notes, date)
	s.results, errs[1] = readResults(in.Results, date)
	if in.Previous != nil {
		s.previous, errs[2] = newValuation("previous", in.Previous)
	}
	if in.PreviousYearEnd != nil {
		s.yearEnd, errs[3] = newValuation("previous_year_end", in.PreviousYearEnd)
	}
	if err := errors.Join(errs[:]...); err != nil {
		return s, err
	}
	lastYearEnd := calendar.YearEnd(date.Year() - 1)
	switch {
	case s.previous != nil && s.previous.date >= date:
		return s, fault.Invalid("PREVIOUS_NOT_EARLIER", "is not before the valuation date, %s", date).
			Field("previous", s.previous.date.String()).Fix("give the valuation at the previous valuation date")
	case s.yearEnd != nil && s.yearEnd.date != lastYearEnd:
		return s, fault.Invalid("NOT_PREVIOUS_YEAR_END", "is not the end of the year before the valuation date").
			Field("previous_year_end", s.yearEnd.date.String()).Fix("give the valuation as at %s", lastYearEnd)
	case s.yearEnd == nil && s.previous != nil && s.previous.date == lastYearEnd:
		s.yearEnd = s.previous
	}
	return s, nil
}
