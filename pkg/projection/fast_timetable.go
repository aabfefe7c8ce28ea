package projection

import (
	"math"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/money"
)

// timetabler builds a Timetable from the parts into which the valuer divides contracts.
//
// A contract's own amounts are rounded month by month and added at once. Its share of a cohort's shape is rounded once,
// to an integer weight. The cohort's weights are added up, and only their sum is multiplied by the shape, itself rounded
// to integers. That product is exact, so it makes no difference which contracts are expanded together, or when.
type timetabler struct {
	periods  int
	bySeries map[liability.Series]*columns
	// current holds the columns of the contract in hand.
	current  *columns
	payables Timetable
	overflow bool

	cohorts []*cohort
	byKey   map[key]*cohort
	// weights counts those of every cohort, and load bounds the sum of them all.
	weights int
	load    float64
	// own has ownRows periods in all.
	own     []*ownMonths
	ownRows int
	// expander works out the cohorts' shapes.
	expander valuer
}

// columns holds the amounts of one category, regime and currency, by kind and then by period counted from 1.
type columns struct {
	number int
	series liability.Series
	byKind cashflow.ByKind[[]money.Sum]
	// limbs hold what has yet to be added to byKind.
	limbs cashflow.ByKind[limbs]
}

// assetsKind is the Kind of a Column that holds assets.
const assetsKind cashflow.Kind = 0

func newTimetabler(cache *Cache, periods int) *timetabler {
	t := &timetabler{
		periods: periods, bySeries: map[liability.Series]*columns{}, payables: Timetable{},
		byKey: map[key]*cohort{},
	}
	t.expander.cache, t.expander.sheet.rows = cache, make([]row, periods)
	return t
}

func (t *timetabler) columnsOf(k *class) *columns {
	series := liability.Series{Category: k.category, Regime: k.regime, Currency: k.currency}
	if t.bySeries[series] == nil {
		t.bySeries[series] = &columns{number: len(t.bySeries), series: series}
	}
	return t.bySeries[series]
}

func (t *timetabler) column(kind cashflow.Kind) []money.Sum {
	if t.current.byKind[kind] == nil {
		t.current.byKind[kind] = make([]money.Sum, t.periods)
	}
	return t.current.byKind[kind]
}

// begin takes up a contract that depends on a life.
func (t *timetabler) begin(into *columns) {
	const mostCohorts, mostWeights, mostOwnRows, mostLoad = 1 << 15, 1 << 20, 1 << 18, 1 << 61
	if len(t.cohorts) > mostCohorts || t.weights > mostWeights || t.ownRows > mostOwnRows || t.load > mostLoad {
		t.expand()
	}
	t.current = into
}

// addPayable adds a payable sum, whose date may lie beyond any life.
func (t *timetabler) addPayable(into *columns, c *contract.Contract, timeline calendar.Timeline) {
	due := dueFlow(c, timeline)
	column := Column{Series: into.series, Late: timeline.Term(due.date) == due.period}
	column.Kind = due.kind
	t.add(&t.payables.periods(column, due.period)[due.period-1], due.amount)
}

func (t *timetabler) addOnce(kind cashflow.Kind, k int, amount float64) {
	t.add(&t.column(kind)[k], amount)
}

// add adds an amount rounded to millionths, or as nearly as its float allows.
func (t *timetabler) add(sum *money.Sum, amount float64) {
	if micro, fits := money.Round(amount); fits {
		sum.Merge(fine(micro))
	} else if high := amount * micros / (1 << (64 - fineBits)); math.Abs(high) < highestHigh {
		sum.High += int64(high)
	} else {
		t.overflow = true
	}
	if isOverflow(*sum) {
		t.overflow = true
	}
}

func fine(micro money.Micro) money.Sum {
	return money.Sum{High: int64(micro) >> (64 - fineBits), Low: uint64(micro) << fineBits}
}

// addSheet adds a sheet of a contract's own amounts.
func (t *timetabler) addSheet(s *sheet, terms *scheme) {
	add := func(kind cashflow.Kind, source int, scale float64) {
		if scale == 0 {
			return
		}
		rows := s.rows[s.from:s.to]
		into := t.column(kind)[s.from:][:len(rows)]
		for i := range rows {
			if micro, fits := money.Round(rows[i][source] * scale); fits && !isOverflow(into[i]) {
				into[i].Merge(fine(micro))
			} else {
				t.add(&into[i], rows[i][source]*scale)
			}
		}
	}
	add(cashflow.DirectExpense, servicingColumn, terms.DirectExpense)
	add(cashflow.IndirectExpense, servicingColumn, terms.IndirectExpense)
	add(assetsKind, assetsColumn, 1)
	add(cashflow.GuaranteeCost, assetsColumn, s.guaranteeCost)
	add(cashflow.Heirs, heirsColumn, onlyIf(s.heirsTo > s.from))
	add(cashflow.Contribution, contributionColumn, onlyIf(s.contributions))
	for i, kind := range s.benefits {
		add(kind, firstBenefit+i, 1)
	}
}

func (t *timetabler) timetable() (Timetable, error) {
	t.expand()
	total := Timetable{}
	total.Merge(t.payables)
	for _, c := range t.bySeries {
		for kind, amounts := range c.byKind {
			if c.limbs[kind].flush(amounts) {
				t.overflow = true
			}
			column := Column{Series: c.series, Late: cashflow.Kind(kind) == cashflow.Contribution}
			if column.Kind = cashflow.Kind(kind); column.Kind.IsServicing() {
				column.Currency = currency.RUB
			}
			if amounts = withoutTrailingZeros(amounts); len(amounts) > 0 {
				total.Merge(Timetable{column: amounts[1:]})
			}
		}
	}
	if t.overflow {
		return nil, errOutOfRange
	}
	return total, nil
}
