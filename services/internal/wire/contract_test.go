package wire_test

import (
	"reflect"
	"slices"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/fault"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/pkg/projection"
	"github.com/npfval/npfval/pkg/scenario"
	"github.com/npfval/npfval/services/internal/generate"
	"github.com/npfval/npfval/services/internal/wire"
)

func madeUpContracts(n int) []contract.Contract {
	return generate.Contracts(generate.Options{Contracts: n, Seed: 1, Date: calendar.MustParse("2024-12-31"), Schemes: 30, ForeignCurrencies: true})
}

func TestContractsSurviveTheWire(t *testing.T) {
	all := madeUpContracts(3000)
	all[5].EndDate, all[6].BirthDate = calendar.MustParse("9999-12-31"), calendar.MustParse("1970-01-01")
	var read wire.Contracts
	for _, size := range []int{1, 7, 8, 64, 65, 3000} {
		for contracts := range slices.Chunk(all, size) {
			segments := make([]liability.Segment, len(contracts))
			segments[0] = liability.Segment(size)
			if err := read.ReadBatch(wire.ContractsToProto(contracts, segments)); err != nil {
				t.Fatal(err)
			}
			if !slices.Equal(read.Rows, contracts) || !slices.Equal(read.Segments, segments) {
				t.Fatalf("batches of %d come back changed", size)
			}
		}
	}
}

func TestMalformedBatchesAreRefused(t *testing.T) {
	type batch = projectionv1.ContractBatch
	for column, spoil := range map[string]func(*batch){
		"stages":           func(m *batch) { m.Stages = m.Stages[1:] },
		"scheme_indexes":   func(m *batch) { m.SchemeIndexes[3] = 99 },
		"currency_indexes": func(m *batch) { m.CurrencyIndexes = slices.Repeat([]uint32{9}, 14) },
		"currency":         func(m *batch) { m.Currencies[0] = "rub" },
		"reformed":         func(m *batch) { m.Reformed = slices.Repeat([]byte{2}, 14) },
		"start_date":       func(m *batch) { m.StartDate.Days[2] = -719163 },
		"birth_date":       func(m *batch) { m.BirthDate.Given = nil },
		"balance":          func(m *batch) { m.Balance.Values = m.Balance.Values[1:] },
		"pension":          func(m *batch) { m.Pension = &projectionv1.NumberColumn{Given: []byte{0, 0x80}, Values: []float64{1}} },
		"":                 func(m *batch) { m.RowCount = 1 << 31 },
	} {
		m := wire.ContractsToProto(madeUpContracts(14), nil)
		spoil(m)
		var read wire.Contracts
		if faults := fault.All(read.AddBatch(m)); len(faults) != 1 || faults[0].Place.Column != column || len(read.Rows) > 0 {
			t.Errorf("%s: got %v and %d rows", column, faults, len(read.Rows))
		}
	}
}

func FuzzReadBatch(f *testing.F) {
	seed, _ := proto.Marshal(wire.ContractsToProto(madeUpContracts(20), nil))
	f.Add(seed)
	f.Fuzz(func(t *testing.T, encoded []byte) {
		var m projectionv1.ContractBatch
		var read wire.Contracts
		if proto.Unmarshal(encoded, &m) == nil && read.ReadBatch(&m) == nil && len(read.Rows) != int(m.GetRowCount()) {
			t.Errorf("%d rows were read of %d", len(read.Rows), m.GetRowCount())
		}
	})
}

func TestTotalsSurviveTheWire(t *testing.T) {
	wide := []money.Sum{{}, {Low: 5}, {High: -1, Low: 1<<64 - 5}, {Low: 1 << 63}, {High: -1, Low: 3}, {High: 77, Low: 1<<63 + 9}}
	sums := &liability.Sums{Contracts: 3, CappedYears: wide[1], UncappedYears: wide[2], Solidary: wide[3], SolidaryGuarantee: wide[4]}
	copy(sums.PresentValue[13:], wide)
	ledger := liability.Ledger{{Scheme: "s", Category: category.DSLife, Regime: category.RegimeReformed, Currency: "EUR", Segment: 4}: sums}
	if got, err := wire.LedgerFromProto(wire.LedgerToProto(ledger)); err != nil || !reflect.DeepEqual(got, ledger) {
		t.Errorf("the ledger comes back as %v, %v", got, err)
	}
	assets := liability.Series{Category: category.OPSTerm, Regime: category.RegimeOPS, Currency: "RUB"}
	heirs := assets
	heirs.Kind = cashflow.Heirs
	timetable := projection.Timetable{{Series: assets}: wide, {Series: heirs, Late: true}: wide[:3]}
	message := wire.TimetableToProto(timetable)
	if got, err := wire.TimetableFromProto(message); err != nil || !reflect.DeepEqual(got, timetable) {
		t.Errorf("the timetable comes back as %v, %v", got, err)
	}
	message.Series[0].Amounts.High = []int64{1}
	if _, err := wire.TimetableFromProto(message); err == nil {
		t.Error("a timetable with a short list was accepted")
	}
}

func TestScenariosSurviveTheWire(t *testing.T) {
	want := scenario.Scenario{
		Name: "all", RateShifts: []scenario.Shift{{Years: 1, Rate: 0.01}}, MortalityChange: 0.1, ExitChange: 0.2, ExpenseChange: 0.3,
		Convention: scenario.MidYear, NextYearOnly: true, ContributionsStopped: true, GuaranteedOnly: true,
	}
	message := wire.ScenarioToProto(want)
	if got, err := wire.ScenarioFromProto(message); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the scenario comes back as %+v, %v", got, err)
	}
	message.Convention = 257
	if _, err := wire.ScenarioFromProto(message); err == nil {
		t.Error("an unknown convention was accepted")
	}
}
