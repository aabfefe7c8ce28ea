package run

import (
	"hash/maphash"
	"maps"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/pkg/projection"
	"github.com/npfval/npfval/pkg/scenario"
	"github.com/npfval/npfval/services/internal/wire"
)

// latestFlowYears is how far past the valuation date an outside flow may lie.
const latestFlowYears = 150

// OutsideFold sums the flows that a fund projected with its own model, under each of a plan's scenarios.
type OutsideFold struct {
	plan        *Plan
	timeline    calendar.Timeline
	discounters []*projection.Discounter
	ledgers     []liability.Ledger
	schedule    liability.Schedule
	allowances  map[category.Regime]bool
	counts      aggregationv1.Counts

	// counted holds hashes in place of identifiers, to stay small for ten million contracts.
	counted map[uint64]struct{}
	seed    maphash.Seed
}

// NewOutsideFold returns a fold with no flows yet.
func (p *Plan) NewOutsideFold() *OutsideFold {
	f := &OutsideFold{
		plan: p, timeline: calendar.NewTimeline(p.Date), schedule: liability.Schedule{},
		allowances: map[category.Regime]bool{}, counted: map[uint64]struct{}{}, seed: maphash.MakeSeed(),
	}
	for i, s := range p.Scenarios {
		f.discounters = append(f.discounters, projection.NewDiscounter(p.snapshots[i], s))
		f.ledgers = append(f.ledgers, liability.Ledger{})
	}
	return f
}

// Add adds a flow that has passed its checks.
func (f *OutsideFold) Add(flow *liability.OutsideFlow) error {
	date, timing := flow.PaymentDate(f.plan.Date)
	switch timing {
	case liability.Past:
		f.counts.OutsideFlowsLeftOut++
		return nil
	case liability.Overdue:
		f.counts.OutsideFlowsMoved++
	case liability.Future:
		if date.Year() > f.timeline.ValuationYear()+latestFlowYears {
			return fault.Invalid("FLOW_TOO_LATE", "the flow lies more than %d years after the valuation date", latestFlowYears).
				Field("date", date.String()).Fix("check the year")
		}
	}
	f.counts.OutsideFlows++
	group := flow.Group()
	f.count(flow.ContractID, group)
	if flow.Kind == cashflow.CapAllowance {
		f.allowances[group.Regime] = true
	}
	for i := range f.plan.Scenarios {
		discount, err := f.discounters[i].At(flow.Currency, date)
		if err != nil {
			return err
		}
		expected := expectedUnder(&f.plan.Scenarios[i], flow)
		value := presentValue(expected, discount)
		var values liability.Values
		values.AddFlow(group.Regime, flow.Kind, value, int(date-f.plan.Date))
		if err := f.ledgers[i].At(group).AddPart(&values); err != nil {
			return err
		}
		if i == 0 && f.plan.pinned.GetMonthly() {
			month := f.schedule.At(liability.Series{Category: group.Category, Regime: group.Regime, Kind: flow.Kind, Currency: flow.Currency},
				f.timeline.Period(date))
			month.Expected.Add(micro(expected))
			month.PresentValue.Add(micro(value))
		}
	}
	return nil
}

// count counts a contract once in each scheme, category and regime, whatever the currencies of its flows.
func (f *OutsideFold) count(contractID string, group liability.Group) {
	type key struct {
		contractID string
		group      liability.Group
	}
	group.Currency = currency.RUB
	sum := maphash.Comparable(f.seed, key{contractID, group})
	if _, seen := f.counted[sum]; !seen {
		f.counted[sum] = struct{}{}
		for _, ledger := range f.ledgers {
			ledger.At(group).Contracts++
		}
	}
}

// expectedUnder applies those changes of a scenario that need no model of the contract.
func expectedUnder(s *scenario.Scenario, flow *liability.OutsideFlow) float64 {
	switch {
	case flow.Kind.IsServicing():
		return flow.Expected() * (1 + s.ExpenseChange)
	case flow.Kind == cashflow.Contribution && s.ContributionsStopped:
		return 0
	}
	return flow.Expected()
}

func presentValue(expected float64, d projection.Discount) float64 {
	return expected * d.Factor * d.ExchangeRate
}

// micro rounds an amount that is known to fit.
func micro(amount float64) money.Micro {
	rounded, _ := money.Round(amount)
	return rounded
}

// Totals returns what has been added.
func (f *OutsideFold) Totals() *aggregationv1.OutsideTotals {
	totals := &aggregationv1.OutsideTotals{Series: wire.ScheduleToProto(f.schedule), Counts: proto.CloneOf(&f.counts)}
	for _, ledger := range f.ledgers {
		totals.Ledgers = append(totals.Ledgers, wire.LedgerToProto(ledger))
	}
	for _, regime := range slices.Sorted(maps.Keys(f.allowances)) {
		totals.Allowances = append(totals.Allowances, commonv1.Regime(regime))
	}
	return totals
}
