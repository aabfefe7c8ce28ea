package curve_test

import (
	"math"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/fault"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/internal/database/databasetest"
	"github.com/npfval/npfval/services/internal/wire"
)

func (r replica) snapshot(market *curvev1.MarketInputs) *curvev1.Snapshot {
	r.t.Helper()
	return must(r.CreateSnapshot(r.t.Context(), &curvev1.CreateSnapshotRequest{Date: date, Market: market}))(r.t)
}

func rates(text string) []*commonv1.File {
	return []*commonv1.File{file("fx.csv", "date,currency,rate\n"+text)}
}

func TestASnapshotOutlivesLaterImports(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		r, history := start(t, location), curveFile("RUB", "a.csv", steady(date, 12, 10.123, 14))
		r.store(history)
		first := r.snapshot(nil)
		if fromFile := start(t, "").snapshot(given(history)); !proto.Equal(first, fromFile) {
			t.Errorf("the stored history gives\n%v\nand its file\n%v", first, fromFile)
		}
		r.store(curveFile("RUB", "longer.csv", steady("2024-12-31", 23, 10.123, 14)))
		if got := r.snapshot(nil); got.GetName() != first.GetName() {
			t.Errorf("later days changed the snapshot to %v", got)
		}
		r.store(curveFile("RUB", "b.csv", steady(date, 1, 9, 14)))
		if r.snapshot(nil).GetName() == first.GetName() {
			t.Error("a revision left the hash as it was")
		}

		other, pinned := start(t, location), &curvev1.MarketInputs{Snapshot: first.GetName()}
		fetched := must(other.GetSnapshot(t.Context(), &curvev1.GetSnapshotRequest{Name: first.GetName()}))(t)
		if !proto.Equal(fetched, first) || !proto.Equal(other.snapshot(pinned), first) || other.spot("RUB", pinned) != 0.10123 {
			t.Errorf("got %v, want %v", fetched, first)
		}
		refused(t, second(r.CreateSnapshot(t.Context(), &curvev1.CreateSnapshotRequest{Date: "2024-12-21", Market: pinned})), codes.InvalidArgument, "SNAPSHOT_OF_ANOTHER_DATE")
		pinned.CurveFiles = []*curvev1.CurveFile{history}
		refused(t, second(r.query("RUB", pinned)), codes.InvalidArgument, "SNAPSHOT_WITH_INPUTS")
	})
}

func TestGivenFilesTakeThePlaceOfTheirCurrencysHistoryForOneSnapshot(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		r := start(t, location)
		must(r.ImportMarketData(t.Context(), &curvev1.ImportMarketDataRequest{
			CurveFiles: []*curvev1.CurveFile{
				curveFile("RUB", "rub.csv", steady(date, 12, 10, 14)), curveFile("USD", "usd.csv", steady(date, 12, 4, 5)),
				curveFile("CNY", "cny.csv", steady("2024-11-30", 12, 1, 2)),
			},
			ExchangeRateFiles: rates("2024-12-20,USD,90\n2024-12-20,CNY,12\n"),
		}))(t)
		market := given(curveFile("RUB", "short.csv", steady(date, 3, 11, 14)))
		market.ExchangeRateFiles = rates("2024-12-18,USD,80\n")
		snapshot := must(wire.SnapshotFromProto(r.snapshot(market)))(t)
		if len(snapshot.Curves) != 1 || snapshot.Unusable["RUB"].Reason != "HISTORY_TOO_SHORT" || snapshot.Unusable["CNY"].Reason != "STALE_CURVE" ||
			snapshot.ExchangeRates["USD"].Roubles != 80 || snapshot.ExchangeRates["CNY"].Roubles != 12 || r.spot("RUB", nil) != 0.1 {
			t.Errorf("got %+v", snapshot)
		}
		options := &curvev1.MarketOptions{AllowStale: true, BootstrapParYields: true}
		allowed := r.snapshot(&curvev1.MarketInputs{Options: options})
		if got := reasons(wire.WarningsToProto(must(wire.SnapshotFromProto(allowed))(t).Warnings("CNY", "RUB", "USD"))); got != "STALE_CURVE BOOTSTRAPPED" || !proto.Equal(allowed.GetOptions(), options) {
			t.Errorf("got the warnings %q and the options %v", got, allowed.GetOptions())
		}
	})
}

func TestAMissingOrDamagedSnapshotIsReported(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		r := start(t, location)
		fetch := func(name string) error {
			return second(r.GetSnapshot(t.Context(), &curvev1.GetSnapshotRequest{Name: name}))
		}
		refused(t, fetch("snapshots/"+strings.Repeat("0", 64)), codes.NotFound, "SNAPSHOT_NOT_FOUND")
		snapshot := r.snapshot(given(curveFile("RUB", "a.csv", steady(date, 12, 10, 14))))
		snapshot.Curves[0].Tenors[0].Spot, snapshot.Hash = 0.2, ""
		must(databasetest.Open(t, location).SQL.ExecContext(t.Context(), "UPDATE curve_snapshots SET content = $1", must(proto.Marshal(snapshot))(t)))(t)
		refused(t, fetch(snapshot.GetName()), codes.DataLoss, "SNAPSHOT_DAMAGED")
	})
}

func TestASnapshotFromACallerIsChecked(t *testing.T) {
	market := given(curveFile("RUB", "a.csv", steady(date, 12, 10, 14)))
	market.ExchangeRateFiles = rates("2024-12-20,USD,90\n")
	sound := start(t, "").snapshot(market)
	for name, spoil := range map[string]func(*curvev1.Snapshot){
		"another hash":   func(s *curvev1.Snapshot) { s.Hash = strings.Repeat("0", 64) },
		"no tenors":      func(s *curvev1.Snapshot) { s.Curves[0].Tenors = nil },
		"falling terms":  func(s *curvev1.Snapshot) { s.Curves[0].Tenors[1].Years = 1 },
		"NaN":            func(s *curvev1.Snapshot) { s.Curves[0].Tenors[0].Average = math.NaN() },
		"a rate of −1":   func(s *curvev1.Snapshot) { s.Curves[0].AddOn = -1.1 },
		"another date":   func(s *curvev1.Snapshot) { s.Date = "2024-12-21" },
		"a euro curve":   func(s *curvev1.Snapshot) { s.Curves[0].Currency = "EUR" },
		"a free dollar":  func(s *curvev1.Snapshot) { s.ExchangeRates[0].Rate = 0 },
		"a curve twice":  func(s *curvev1.Snapshot) { s.Curves = append(s.Curves, s.GetCurves()[0]) },
		"a later dollar": func(s *curvev1.Snapshot) { s.ExchangeRates[0].Date = "2024-12-21" },
	} {
		spoilt := proto.CloneOf(sound)
		spoilt.Hash = ""
		spoil(spoilt)
		if _, err := wire.SnapshotFromProto(spoilt); len(fault.All(err)) != 1 {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
