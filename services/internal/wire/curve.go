package wire

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
)

// SnapshotPrefix comes before the hash in a snapshot's name.
const SnapshotPrefix = "snapshots/"

// SnapshotToProto converts a snapshot and names it by its hash.
func SnapshotToProto(s *curve.Snapshot) *curvev1.Snapshot {
	hash := s.Hash()
	m := &curvev1.Snapshot{
		Name: SnapshotPrefix + hash, Hash: hash, Date: s.Date.String(),
		Options: &curvev1.MarketOptions{
			AllowStale: s.Options.AllowStale, AllowYieldsToMaturity: s.Options.AllowYieldsToMaturity,
			AllowImplausible: s.Options.AllowImplausible, BootstrapParYields: s.Options.BootstrapParYields,
		},
	}
	for _, code := range slices.Sorted(maps.Keys(s.Curves)) {
		m.Curves = append(m.Curves, CurveToProto(s.Curves[code]))
	}
	for _, code := range slices.Sorted(maps.Keys(s.Unusable)) {
		m.UnusableCurves = append(m.UnusableCurves, &curvev1.UnusableCurve{Currency: string(code), Cause: ProblemToProto(s.Unusable[code])})
	}
	for _, code := range slices.Sorted(maps.Keys(s.ExchangeRates)) {
		m.ExchangeRates = append(m.ExchangeRates, ExchangeRateToProto(code, s.ExchangeRates[code]))
	}
	return m
}

// SnapshotFromProto checks and converts a snapshot. One that states a hash must match it.
func SnapshotFromProto(m *curvev1.Snapshot) (*curve.Snapshot, error) {
	date, err := Date("snapshot.date", m.GetDate())
	if err != nil {
		return nil, err
	}
	s := curve.NewSnapshot(date)
	s.Options = MarketOptionsFromProto(m.GetOptions())
	for _, message := range m.GetCurves() {
		c, err := curveFromProto(message)
		if err != nil {
			return nil, err
		}
		if c.Date != date || s.Curves[c.Currency] != nil {
			return nil, badSnapshot("curves", "the %s curve is given twice or is for another date", c.Currency)
		}
		s.Curves[c.Currency] = c
	}
	for _, unusable := range m.GetUnusableCurves() {
		s.Unusable[currency.Code(unusable.GetCurrency())] = ProblemFromProto(fault.KindPrecondition, unusable.GetCause())
	}
	for _, message := range m.GetExchangeRates() {
		code, codeErr := currency.Parse(message.GetCurrency())
		from, dateErr := OptionalDate("snapshot.exchange_rates.date", message.GetDate())
		if err := errors.Join(codeErr, dateErr); err != nil {
			return nil, err
		}
		if _, twice := s.ExchangeRates[code]; twice || from > date || !finiteAbove(message.GetRate(), 0) {
			return nil, badSnapshot("exchange_rates", "the %s rate is given twice, is dated later or is not above zero", code)
		}
		s.ExchangeRates[code] = curve.ExchangeRate{
			Date: from, Roubles: message.GetRate(),
			Source: marketSourceFromProto(message.GetSource()), Warnings: WarningsFromProto(message.GetWarnings()),
		}
	}
	if m.GetHash() != "" && m.GetHash() != s.Hash() {
		return nil, badSnapshot("hash", "the content does not match the hash")
	}
	return s, nil
}

func badSnapshot(field, format string, args ...any) error {
	return fault.Invalid("INVALID_SNAPSHOT", format, args...).Field("snapshot."+field, "").
		Fix("send a snapshot as the curve service made it")
}

func finiteAbove(x, bound float64) bool { return x > bound && !math.IsInf(x, 1) }

// MarketOptionsFromProto converts the options, which may be absent.
func MarketOptionsFromProto(m *curvev1.MarketOptions) curve.Options {
	return curve.Options{
		AllowStale: m.GetAllowStale(), AllowYieldsToMaturity: m.GetAllowYieldsToMaturity(),
		AllowImplausible: m.GetAllowImplausible(), BootstrapParYields: m.GetBootstrapParYields(),
	}
}

// CurveToProto converts a curve.
func CurveToProto(c *curve.Curve) *curvev1.Curve {
	m := &curvev1.Curve{
		Currency: string(c.Currency), Date: c.Date.String(), Yield: curvev1.Yield(c.Yield), AddOn: c.AddOn,
		Sources: MarketSourcesToProto(c.Sources), Warnings: WarningsToProto(c.Warnings),
	}
	for _, t := range c.Tenors {
		tenor := &curvev1.CurveTenor{Years: t.Years, Spot: t.Spot, SpotDate: t.SpotDate.String(), Average: t.Mean}
		for _, seen := range t.Window {
			tenor.Window = append(tenor.Window, &curvev1.DatedRate{Date: seen.Date.String(), Rate: seen.Rate})
		}
		m.Tenors = append(m.Tenors, tenor)
	}
	return m
}

func curveFromProto(m *curvev1.Curve) (*curve.Curve, error) {
	code := currency.Code(m.GetCurrency())
	if code.Curve() != code {
		return nil, badSnapshot("curves.currency", "only RUB, CNY and USD have a curve")
	}
	date, err := Date("snapshot.curves.date", m.GetDate())
	if err != nil {
		return nil, err
	}
	c := &curve.Curve{Currency: code, Date: date, AddOn: m.GetAddOn(), Warnings: WarningsFromProto(m.GetWarnings())}
	if m.GetYield() != curvev1.Yield_YIELD_UNSPECIFIED {
		if c.Yield, err = Enum[curve.Yield]("snapshot.curves.yield", m.GetYield()); err != nil {
			return nil, err
		}
	}
	previous := -math.SmallestNonzeroFloat64
	for _, message := range m.GetTenors() {
		t, err := tenorFromProto(message)
		if err != nil {
			return nil, err
		}
		if !finiteAbove(t.Years, previous) || !finiteAbove(t.Spot, -1) || !finiteAbove(t.Mean, -1) || !finiteAbove(min(t.Spot, t.Mean)+c.AddOn, -1) {
			return nil, badSnapshot("curves.tenors", "the %s curve needs rising terms, and rates that are numbers above −1", code)
		}
		c.Tenors, previous = append(c.Tenors, t), t.Years
	}
	if len(c.Tenors) == 0 {
		return nil, badSnapshot("curves.tenors", "the %s curve has no tenor", code)
	}
	for _, source := range m.GetSources() {
		c.Sources = append(c.Sources, marketSourceFromProto(source))
	}
	return c, nil
}

func tenorFromProto(m *curvev1.CurveTenor) (curve.Tenor, error) {
	spotDate, err := OptionalDate("snapshot.curves.tenors.spot_date", m.GetSpotDate())
	t := curve.Tenor{Years: m.GetYears(), Spot: m.GetSpot(), SpotDate: spotDate, Mean: m.GetAverage()}
	for _, seen := range m.GetWindow() {
		date, dateErr := Date("snapshot.curves.tenors.window.date", seen.GetDate())
		t.Window, err = append(t.Window, curve.Observation{Date: date, Rate: seen.GetRate()}), cmp.Or(err, dateErr)
	}
	return t, err
}

// ExchangeRateToProto converts an exchange rate.
func ExchangeRateToProto(code currency.Code, rate curve.ExchangeRate) *curvev1.ExchangeRate {
	return &curvev1.ExchangeRate{
		Currency: string(code), Date: rate.Date.String(), Rate: rate.Roubles,
		Source: MarketSourceToProto(rate.Source), Warnings: WarningsToProto(rate.Warnings),
	}
}

// MarketSourceToProto converts a source.
func MarketSourceToProto(s curve.Source) *curvev1.MarketSource {
	return &curvev1.MarketSource{Format: s.Format, Name: s.Name, Sha256: s.SHA256}
}

// MarketSourcesToProto converts a list of sources.
func MarketSourcesToProto(sources []curve.Source) []*curvev1.MarketSource {
	var messages []*curvev1.MarketSource
	for _, s := range sources {
		messages = append(messages, MarketSourceToProto(s))
	}
	return messages
}

func marketSourceFromProto(m *curvev1.MarketSource) curve.Source {
	return curve.Source{Format: m.GetFormat(), Name: m.GetName(), SHA256: m.GetSha256()}
}
