package curve_test

import (
	"strings"
	"testing"

	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
)

func sampleSnapshot() *curve.Snapshot {
	dollar := curve.Flat(currency.USD, valuation, 0.05)
	dollar.Tenors[0].Window = []curve.Observation{{Date: valuation - 1, Rate: 0.05}}
	dollar.Sources = []curve.Source{{Format: "plain", Name: "usd.csv", SHA256: "00"}}
	dollar.Warnings = []fault.Warning{{Reason: "OLD_QUOTE", Message: "old"}}
	s := curve.NewSnapshot(valuation, dollar)
	s.Unusable[currency.CNY] = fault.Precondition("STALE_CURVE", "stale")
	s.ExchangeRates["EUR"] = curve.ExchangeRateOn(valuation, "EUR", curve.ExchangeRate{Date: valuation - 15, Roubles: 100})
	s.ExchangeRates["USD"] = curve.ExchangeRateOn(valuation, "USD", curve.ExchangeRate{Date: valuation - 14, Roubles: 90})
	return s
}

func TestASnapshotRefusesOnlyWhatIsAskedFor(t *testing.T) {
	s := sampleSnapshot()
	if c, err := s.Curve("EUR"); err != nil || c.Currency != currency.USD {
		t.Errorf("the euro got %v, %v", c, err)
	}
	if rate, err := s.ExchangeRate(currency.RUB); err != nil || rate != 1 {
		t.Errorf("the rouble got %v, %v", rate, err)
	}
	_, stale := s.Curve(currency.CNY)
	_, missing := s.Curve(currency.RUB)
	_, noRate := s.ExchangeRate(currency.CNY)
	for reason, err := range map[fault.Reason]error{"STALE_CURVE": stale, "MISSING_CURVE": missing, "MISSING_EXCHANGE_RATE": noRate} {
		if f := fault.All(err); len(f) != 1 || f[0].Reason != reason || f[0].Kind != fault.KindPrecondition {
			t.Errorf("got %v, want %s", err, reason)
		}
	}
}

func TestWarningsAreThoseOfTheCurrenciesInUse(t *testing.T) {
	s := sampleSnapshot()
	if got := reasons(s.Warnings(currency.RUB)); got != "" {
		t.Errorf("roubles got %q", got)
	}
	if got := reasons(s.Warnings("USD", "EUR")); got != "OLD_QUOTE OLD_EXCHANGE_RATE" {
		t.Errorf("dollars and euros got %q", got)
	}
}

// Stored snapshots are found by their hash, so a change of this value would lose them all.
func TestTheHashIsFixed(t *testing.T) {
	if got := sampleSnapshot().Hash(); got != "5244d2f521e4a722279e61f53e4560c138bcdca8dfa60c314889830377663f04" {
		t.Errorf("got %s", got)
	}
}

func TestEveryFactEntersTheHash(t *testing.T) {
	seen := map[string]bool{sampleSnapshot().Hash(): true}
	for i, change := range []func(*curve.Snapshot, *curve.Curve){
		func(s *curve.Snapshot, _ *curve.Curve) { s.Date++ },
		func(s *curve.Snapshot, _ *curve.Curve) { s.Options.AllowStale = true },
		func(s *curve.Snapshot, _ *curve.Curve) { s.Options.BootstrapParYields = true },
		func(s *curve.Snapshot, _ *curve.Curve) { s.Unusable[currency.CNY].Message += "." },
		func(s *curve.Snapshot, _ *curve.Curve) {
			s.ExchangeRates["USD"] = curve.ExchangeRate{Date: valuation - 14, Roubles: 91}
		},
		func(_ *curve.Snapshot, c *curve.Curve) { c.AddOn = 0.02 },
		func(_ *curve.Snapshot, c *curve.Curve) { c.Yield = curve.YieldPar },
		func(_ *curve.Snapshot, c *curve.Curve) { c.Tenors[0].Years++ },
		func(_ *curve.Snapshot, c *curve.Curve) { c.Tenors[0].Spot += 1e-17 },
		func(_ *curve.Snapshot, c *curve.Curve) { c.Tenors[0].Mean += 1e-17 },
		func(_ *curve.Snapshot, c *curve.Curve) { c.Tenors[0].Window[0].Date-- },
		func(_ *curve.Snapshot, c *curve.Curve) { c.Sources[0].SHA256 = strings.Repeat("1", 64) },
		func(_ *curve.Snapshot, c *curve.Curve) { c.Warnings = nil },
	} {
		s := sampleSnapshot()
		change(s, s.Curves[currency.USD])
		if seen[s.Hash()] {
			t.Errorf("change %d does not give a new hash", i)
		}
		seen[s.Hash()] = true
	}
}
