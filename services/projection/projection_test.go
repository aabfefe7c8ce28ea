package projection_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/fault"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/pkg/money"
	engine "github.com/npfval/npfval/pkg/projection"
	"github.com/npfval/npfval/pkg/scenario"
	"github.com/npfval/npfval/services/internal/generate"
	"github.com/npfval/npfval/services/internal/wire"
	"github.com/npfval/npfval/services/projection"
)

func enginesOf(tb testing.TB, setup *projectionv1.ProjectionSetup, scenarios ...scenario.Scenario) (engines []*engine.Engine) {
	snapshot, err := wire.SnapshotFromProto(setup.GetSnapshot())
	check(tb, err)
	assumptions, err := wire.BasisFromProto(setup.GetBasis())
	check(tb, err)
	for _, s := range append([]scenario.Scenario{{}}, scenarios...) {
		e, err := engine.New(assumptions, snapshot, s)
		check(tb, err)
		engines = append(engines, e)
	}
	return engines
}

func TestValuesLedgerAndScheduleAreTheSameFigures(t *testing.T) {
	setup, contracts := madeUpFund(t, generate.Options{Contracts: 20_000, ForeignCurrencies: true})
	setup.ReturnValues, setup.ReturnLedgers, setup.ReturnTimetable = true, true, true
	client := startWorker(t, projection.Config{})
	a, err := project(t, client, requests(setup, contracts, 19_000))
	check(t, err)

	var byValues, byLedger, bySchedule cashflow.ByKind[money.Sum]
	next := int64(1)
	for _, batch := range a.values {
		if batch.GetFirstRow() != next {
			t.Fatalf("values start at row %d, want %d", batch.GetFirstRow(), next)
		}
		next += int64(len(batch.GetCategories()))
		for _, column := range batch.GetKinds() {
			for _, micros := range column.GetMicros() {
				byValues[column.GetKind()].Add(money.Micro(micros))
			}
		}
	}
	ledger, err := wire.LedgerFromProto(a.totals.GetLedgers()[0])
	check(t, err)
	for _, sums := range ledger {
		for kind, sum := range sums.PresentValue {
			byLedger[kind].Merge(sum)
		}
	}
	if byValues != byLedger || a.totals.GetContracts() != int64(len(contracts)) || next != int64(len(contracts))+1 {
		t.Errorf("the values of %d rows add up to %v, and the ledger of %d to %v", next-1, byValues, a.totals.GetContracts(), byLedger)
	}

	timetable, err := wire.TimetableFromProto(a.totals.GetTimetable())
	check(t, err)
	schedule, err := enginesOf(t, setup)[0].Schedule(timetable)
	check(t, err)
	for series, months := range schedule {
		for _, month := range months {
			bySchedule[series.Kind].Merge(month.PresentValue)
		}
	}
	for _, kind := range cashflow.Kinds() {
		if gap := bySchedule[kind].Decimal().Sub(byLedger[kind].Decimal()).InexactFloat64(); math.Abs(gap) > 0.01 {
			t.Errorf("%s: the schedule is %v roubles off the ledger's %s", kind, gap, byLedger[kind].Decimal())
		}
	}

	setup.HoldBatches = true
	held, err := project(t, client, requests(setup, contracts, 19_000))
	if err != nil || !slices.EqualFunc(held.values, a.values, func(a, b *projectionv1.ValueBatch) bool { return proto.Equal(a, b) }) {
		t.Errorf("holding batches back changed the values: %v", err)
	}
	setup.ReturnValues = false
	again, err := project(t, client, requests(setup, contracts, 333))
	if err != nil || !proto.Equal(again.totals, a.totals) {
		t.Errorf("the totals changed with the batches: %v", err)
	}
}

func TestHeldValuesComeBackInTheOrderOfTheRows(t *testing.T) {
	// That is more rows than a worker values together.
	setup, contracts := madeUpFund(t, generate.Options{Contracts: 80_000, ForeignCurrencies: true})
	setup.ReturnValues, setup.HoldBatches = true, true
	a, err := project(t, startWorker(t, projection.Config{}), requests(setup, contracts, 7000))
	check(t, err)
	e, rows := enginesOf(t, setup)[0], 0
	for _, batch := range a.values {
		for i := 0; i < len(batch.GetCategories()); i += 37 {
			want, err := e.Value(&contracts[rows+i])
			check(t, err)
			var got cashflow.ByKind[float64]
			for _, column := range batch.GetKinds() {
				got[column.GetKind()] = money.Micro(column.GetMicros()[i]).Float()
			}
			if !slices.EqualFunc(got[:], want.PresentValue[:], func(a, b float64) bool { return math.Abs(a-b) <= max(1e-6, 1e-10*math.Abs(b)) }) {
				t.Fatalf("row %d: got %v, want %v", rows+i+1, got, want.PresentValue)
			}
		}
		rows += len(batch.GetCategories())
	}
	if rows != len(contracts) {
		t.Errorf("%d of %d rows came back", rows, len(contracts))
	}
}

func TestTheStreamCarriesEveryFlow(t *testing.T) {
	setup, contracts := madeUpFund(t, generate.Options{Contracts: 120, ForeignCurrencies: true})
	setup.ReturnFlows = true
	a, err := project(t, startWorker(t, projection.Config{}), requests(setup, contracts, 100))
	check(t, err)
	e, row := enginesOf(t, setup)[0], 0
	for _, batch := range a.flows {
		byContract, err := wire.FlowsFromProto(batch)
		check(t, err)
		if batch.GetFirstRow() != int64(row+1) || proto.Size(batch) > 2<<20 {
			t.Fatalf("a message of %d bytes starts at row %d, after row %d", proto.Size(batch), batch.GetFirstRow(), row)
		}
		for _, got := range byContract {
			want, err := e.Flows(nil, &contracts[row])
			if row++; err != nil || !slices.Equal(got, want) {
				t.Fatalf("row %d has other flows than the engine gives: %v", row, err)
			}
		}
	}
	if row != len(contracts) || len(a.flows) < 3 {
		t.Errorf("%d rows came in %d messages", row, len(a.flows))
	}
}

func TestRowsWrittenAsJSONAreValued(t *testing.T) {
	setup, _ := madeUpFund(t, generate.Options{Contracts: 1})
	setup.ReturnValues = true
	var rows projectionv1.ProjectRequest
	check(t, protojson.Unmarshal([]byte(`{"rows": {"contracts": [
		{"scheme": "npo-savings", "stage": "STAGE_SOLIDARY", "start_date": "2020-01-01", "currency": "USD", "balance": "100.50", "reserved": "0.5"},
		{"scheme": "ops", "stage": "STAGE_PAYABLE", "start_date": "2020-01-01", "balance": "12.34", "payable_kind": "FLOW_KIND_HEIRS"}]}}`), &rows))
	a, err := project(t, startWorker(t, projection.Config{}), []*projectionv1.ProjectRequest{setupRequest(setup), &rows})
	check(t, err)
	var want projectionv1.ValueBatch
	check(t, protojson.Unmarshal([]byte(`{"first_row": 1, "categories": ["CATEGORY_NPO_SOLIDARY", "CATEGORY_OPS_PAYABLE"],
		"regimes": ["REGIME_LEGACY", "REGIME_OPS"], "kinds": [{"kind": "FLOW_KIND_HEIRS", "micros": [0, 12340000]}], "solidary_micros": [9000000000, 0]}`), &want))
	if len(a.values) != 1 || !proto.Equal(a.values[0], &want) {
		t.Errorf("got %v", a.values)
	}
}

func TestAFaultNamesTheFirstBadRow(t *testing.T) {
	setup, contracts := madeUpFund(t, generate.Options{Contracts: 2000})
	client := startWorker(t, projection.Config{})
	for i := 700; i < len(contracts); i += 9 {
		contracts[i].Balance = basis.Given(math.NaN())
	}
	for _, output := range []*bool{&setup.ReturnLedgers, &setup.ReturnValues} {
		*output = true
		all := requests(setup, contracts, 600)
		all[3].GetBatch().Stages = []byte{1}
		a, err := project(t, client, all)
		if faults := fault.All(err); len(faults) == 0 || faults[0].Place.Row != 701 || faults[0].Place.Column != "balance" || a.totals != nil {
			t.Errorf("got %v", err)
		}
	}
}

func TestBadStreamsAreRefused(t *testing.T) {
	good, contracts := madeUpFund(t, generate.Options{Contracts: 20})
	good.ReturnLedgers = true
	client := startWorker(t, projection.Config{})
	with := func(change func(*projectionv1.ProjectionSetup)) []*projectionv1.ProjectRequest {
		setup := proto.CloneOf(good)
		change(setup)
		return requests(setup, contracts, 20)
	}
	type setup = projectionv1.ProjectionSetup
	whole := requests(good, contracts, 20)
	for _, c := range []struct {
		reason fault.Reason
		kind   fault.Kind
		stream []*projectionv1.ProjectRequest
	}{
		{"MESSAGE_OUT_OF_ORDER", fault.KindInvalid, nil},
		{"MESSAGE_OUT_OF_ORDER", fault.KindInvalid, whole[1:]},
		{"MESSAGE_OUT_OF_ORDER", fault.KindInvalid, slices.Concat(whole, whole)},
		{"MODEL_VERSION_MISMATCH", fault.KindPrecondition, with(func(s *setup) { s.ModelVersion = "0" })},
		{"NOTHING_TO_RETURN", fault.KindInvalid, with(func(s *setup) { s.ReturnLedgers = false })},
		{"INCOMPLETE_SETUP", fault.KindInvalid, with(func(s *setup) { s.Basis = nil })},
		{"MISSING_CURVE", fault.KindPrecondition, with(func(s *setup) { s.Snapshot = snapshotOf(t, "2024-12-31", &curvev1.MarketInputs{}) })},
		{"INVALID_SCENARIO", fault.KindInvalid, with(func(s *setup) { s.Scenarios = []*projectionv1.Scenario{{ExitChange: math.NaN()}} })},
		{"TOO_MANY_SCENARIOS", fault.KindInvalid, with(func(s *setup) { s.Scenarios = slices.Repeat([]*projectionv1.Scenario{{}}, 257) })},
		{"SNAPSHOT_DATE_MISMATCH", fault.KindInvalid, with(func(s *setup) {
			s.Scenarios = []*projectionv1.Scenario{{Snapshot: snapshotOf(t, "2024-12-30", &curvev1.MarketInputs{})}}
		})},
	} {
		_, err := project(t, client, c.stream)
		if faults := fault.All(err); len(faults) == 0 || faults[0].Reason != c.reason || faults[0].Kind != c.kind {
			t.Errorf("got %v, want %s", err, c.reason)
		}
	}
}

func TestAFullWorkerPushesBackUntilACallerLeaves(t *testing.T) {
	setup, contracts := madeUpFund(t, generate.Options{Contracts: 5000})
	setup.ReturnFlows = true
	client := startWorker(t, projection.Config{MaxStreams: 1})
	ctx, leave := context.WithCancel(t.Context())
	defer leave()
	// This caller reads one message of some hundreds, so the worker is held by back-pressure.
	slow, err := client.Project(ctx)
	check(t, err)
	for _, request := range requests(setup, contracts, 5000) {
		check(t, slow.Send(request))
	}
	_, err = slow.Recv()
	check(t, err)

	refused, err := client.Project(t.Context())
	check(t, err)
	if _, err := refused.Recv(); status.Code(err) != codes.ResourceExhausted {
		t.Fatalf("a second stream got %v", err)
	}
	leave()
	for {
		_, err := project(t, client, requests(setup, contracts[:1], 1))
		if faults := fault.All(err); len(faults) == 0 || faults[0].Reason != "OVERLOADED" {
			check(t, err)
			return
		}
	}
}
