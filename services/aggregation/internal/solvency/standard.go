package solvency

import (
	"slices"
	"sync"

	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/projection"
	"github.com/npfval/npfval/pkg/scenario"
	"github.com/npfval/npfval/pkg/solvency"
	"github.com/npfval/npfval/services/aggregation/internal/run"
	"github.com/npfval/npfval/services/internal/wire"
)

// The scenarios of one pass, in the plan's order. The monthly totals are those of the first. Any sensitivities follow.
const (
	runOff = iota
	goingOn
	contributionsStopped
	guaranteedOnly
	nextYear
)

var standardScenarios = [...]scenario.Scenario{
	runOff:               {Name: "expected payments", Convention: scenario.MidYear, ContributionsStopped: true, GuaranteedOnly: true},
	goingOn:              {Name: "value", Convention: scenario.MidYear},
	contributionsStopped: {Name: "contributions stopped", Convention: scenario.MidYear, ContributionsStopped: true},
	guaranteedOnly:       {Name: "guaranteed benefits", Convention: scenario.MidYear, GuaranteedOnly: true},
	nextYear:             {Name: "next year", Convention: scenario.MidYear, NextYearOnly: true},
}

// ValueByStandard implements solvencyv1.SolvencyServiceServer.
func (s *server) ValueByStandard(stream solvencyv1.SolvencyService_ValueByStandardServer) error {
	ctx := stream.Context()
	upload, err := run.Receive(stream.Recv)
	if err != nil {
		return err
	}
	pinned, err := s.pin(ctx, upload.First.GetSpec())
	if err != nil {
		return err
	}
	var sensitivities []scenario.Scenario
	if pinned.GetSensitivities() {
		sensitivities = scenario.Sensitivities()
	}
	pinned.Monthly, pinned.Sensitivities = true, false
	for _, variant := range slices.Concat(standardScenarios[goingOn:], sensitivities) {
		variant.Convention = scenario.MidYear
		pinned.Scenarios = append(pinned.Scenarios, wire.ScenarioToProto(variant))
	}
	plan, err := run.New(pinned)
	if err != nil {
		return err
	}
	plan.Rebase(standardScenarios[runOff])
	members, err := watchMembers(plan)
	if err != nil {
		return err
	}

	intake, totals, err := plan.Execute(ctx, s.pool, upload.Files(), run.Observer{})
	if err != nil {
		return err
	}
	if members.err != nil {
		return members.err
	}
	outcome, err := plan.Conclude(intake, totals)
	if err != nil {
		return err
	}
	books, err := plan.Books(intake, totals)
	if err != nil {
		return err
	}
	valuation := tables{books, sensitivities, members.census}.valuation(outcome.GetMonthlyFlows())
	valuation.Date = plan.Date.String()
	if valuation.Years, err = years(plan); err != nil {
		return err
	}
	valuation.Warnings = slices.Concat(outcome.GetResult().GetWarnings(), wire.WarningsToProto(members.warnings(intake)))
	return stream.SendAndClose(valuation)
}

// members takes the census of a register while it is read.
type members struct {
	mutex  sync.Mutex
	census *solvency.Census
	// err is the first failure. A currency that the snapshot lacks fails the projection too, which names the row.
	err error
}

func watchMembers(plan *run.Plan) (*members, error) {
	m := &members{census: solvency.NewCensus(plan.Basis, plan.Date)}
	if plan.Basis == nil {
		return m, nil
	}
	engine, err := projection.New(plan.Basis, plan.Snapshot, standardScenarios[goingOn])
	if err != nil {
		return nil, err
	}
	plan.Segment = func(c *contract.Contract) liability.Segment { return solvency.SegmentOf(c, plan.Date) }
	add := func(c *contract.Contract) error {
		exchangeRate, err := plan.Snapshot.ExchangeRate(c.Currency)
		if err != nil {
			return err
		}
		opening, err := engine.OpeningBalance(c)
		if err == nil {
			m.census.Add(c, opening, exchangeRate)
		}
		return err
	}
	plan.Watch = func(contracts []contract.Contract) {
		m.mutex.Lock()
		defer m.mutex.Unlock()
		for i := 0; i < len(contracts) && m.err == nil; i++ {
			m.err = add(&contracts[i])
		}
	}
	return m, nil
}

func (m *members) warnings(intake *aggregationv1.Intake) (warnings []fault.Warning) {
	if schemes := m.census.SchemesWithoutSurrender(); len(schemes) > 0 {
		warnings = append(warnings, fault.Warn("NO_SURRENDER_VALUE",
			"the schemes %q have no surrender exit, so their accounts have no guaranteed claims (standard 6.1.4); "+
				"if their members may surrender, add the exit, even with a rate of 0", schemes))
	}
	if intake.GetOutside().GetCounts().GetOutsideFlows() > 0 {
		warnings = append(warnings, fault.Warn("OUTSIDE_FLOWS_WITHOUT_MEMBERS",
			"outside flows are in the values, but they tell no surrender value, guaranteed amount, sex or age: "+
				"the guaranteed claims and the bands cover the register alone"))
	}
	return warnings
}

// years lists the rouble rates as far as the forwards differ. They are the very ones that the projection uses.
func years(plan *run.Plan) ([]*solvencyv1.StandardYear, error) {
	const lastForwardYear = 30
	rouble, err := plan.Snapshot.Curve(currency.RUB)
	if err != nil {
		return nil, err
	}
	discounter := projection.NewDiscounter(plan.Snapshot, standardScenarios[goingOn])
	var table []*solvencyv1.StandardYear
	for year := 1; year <= lastForwardYear; year++ {
		end := 12 * year
		discount, err := discounter.At(currency.RUB, plan.Date.AddMonths(end))
		if err != nil {
			return nil, err
		}
		forward, err := discounter.Forward(currency.RUB, year)
		if err != nil {
			return nil, err
		}
		table = append(table, &solvencyv1.StandardYear{
			Year: int32(year), Spot: rouble.Spot(end), Forward: forward, DiscountFactor: discount.Factor,
		})
	}
	return table, nil
}
