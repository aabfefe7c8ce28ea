package wire

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/pkg/projection"
)

var errMalformedTotals = fault.Invalid("MALFORMED_TOTALS", "the lists of a projection's totals have the wrong lengths")

// LedgerToProto converts a ledger, with its groups in a fixed order.
func LedgerToProto(ledger liability.Ledger) *projectionv1.Ledger {
	m := &projectionv1.Ledger{}
	for _, g := range ledger.Groups() {
		s := ledger[g]
		m.Groups = append(m.Groups, &projectionv1.LedgerGroup{
			Scheme: string(g.Scheme), Category: commonv1.Category(g.Category), Regime: commonv1.Regime(g.Regime),
			Currency: string(g.Currency), Segment: uint32(g.Segment), Contracts: s.Contracts,
			PresentValues: wideToProto(s.PresentValue[1:]),
			MarginValues:  wideToProto([]money.Sum{s.CappedYears, s.UncappedYears, s.Solidary, s.SolidaryGuarantee}),
		})
	}
	return m
}

// LedgerFromProto is the inverse of LedgerToProto.
func LedgerFromProto(m *projectionv1.Ledger) (liability.Ledger, error) {
	ledger := make(liability.Ledger, len(m.GetGroups()))
	for _, g := range m.GetGroups() {
		series, err := seriesFromProto(g)
		if err != nil {
			return nil, err
		}
		sums := liability.Sums{Contracts: g.GetContracts()}
		var margin [4]money.Sum
		if !readWide(sums.PresentValue[1:], g.GetPresentValues()) || !readWide(margin[:], g.GetMarginValues()) {
			return nil, errMalformedTotals
		}
		sums.CappedYears, sums.UncappedYears, sums.Solidary, sums.SolidaryGuarantee = margin[0], margin[1], margin[2], margin[3]
		ledger.At(liability.Group{
			Scheme: basis.SchemeName(g.GetScheme()), Category: series.Category, Regime: series.Regime,
			Currency: series.Currency, Segment: liability.Segment(g.GetSegment()),
		}).Merge(&sums)
	}
	return ledger, nil
}

// TimetableToProto converts a timetable, with its series in a fixed order.
func TimetableToProto(timetable projection.Timetable) *projectionv1.Timetable {
	m := &projectionv1.Timetable{}
	for _, c := range slices.SortedFunc(maps.Keys(timetable), func(a, b projection.Column) int {
		return cmp.Or(cmp.Compare(a.Category, b.Category), cmp.Compare(a.Regime, b.Regime), cmp.Compare(a.Kind, b.Kind),
			cmp.Compare(a.Currency, b.Currency), cmp.Compare(bit(a.Late), bit(b.Late)))
	}) {
		m.Series = append(m.Series, &projectionv1.TimetableSeries{
			Category: commonv1.Category(c.Category), Regime: commonv1.Regime(c.Regime), Kind: commonv1.FlowKind(c.Kind),
			Currency: string(c.Currency), Late: c.Late, Amounts: wideToProto(timetable[c]),
		})
	}
	return m
}

// TimetableFromProto is the inverse of TimetableToProto. No message gives an empty timetable.
func TimetableFromProto(m *projectionv1.Timetable) (projection.Timetable, error) {
	timetable := make(projection.Timetable, len(m.GetSeries()))
	for _, s := range m.GetSeries() {
		series, err := seriesFromProto(s)
		if err == nil && s.GetKind() != commonv1.FlowKind_FLOW_KIND_UNSPECIFIED {
			series.Kind, err = Enum[cashflow.Kind]("kind", s.GetKind())
		}
		if err != nil {
			return nil, err
		}
		column := projection.Column{Series: series, Late: s.GetLate()}
		amounts := make([]money.Sum, len(s.GetAmounts().GetLow()))
		if _, repeated := timetable[column]; repeated || !readWide(amounts, s.GetAmounts()) {
			return nil, errMalformedTotals
		}
		timetable[column] = amounts
	}
	return timetable, nil
}

// seriesFromProto reads the fields that ledger groups and timetable series share.
func seriesFromProto(m interface {
	GetCategory() commonv1.Category
	GetRegime() commonv1.Regime
	GetCurrency() string
}) (liability.Series, error) {
	class, categoryErr := Enum[category.Category]("category", m.GetCategory())
	regime, regimeErr := Enum[category.Regime]("regime", m.GetRegime())
	code, currencyErr := currency.Parse(m.GetCurrency())
	return liability.Series{Category: class, Regime: regime, Currency: code}, errors.Join(categoryErr, regimeErr, currencyErr)
}

// wideToProto makes the low half signed, so that a small total of either sign needs no high half.
func wideToProto(sums []money.Sum) *projectionv1.WideIntegers {
	m := &projectionv1.WideIntegers{Low: make([]int64, len(sums))}
	for i, sum := range sums {
		m.Low[i] = int64(sum.Low)
		if high := sum.High + int64(sum.Low>>63); high != 0 {
			if m.High == nil {
				m.High = make([]int64, len(sums))
			}
			m.High[i] = high
		}
	}
	return m
}

// readWide fills sums, and reports whether the message has just that many.
func readWide(sums []money.Sum, m *projectionv1.WideIntegers) bool {
	low, high := m.GetLow(), m.GetHigh()
	if len(low) != len(sums) || len(high) != 0 && len(high) != len(sums) {
		return false
	}
	for i := range sums {
		sums[i] = money.Sum{High: low[i] >> 63, Low: uint64(low[i])}
	}
	for i := range high {
		sums[i].High += high[i]
	}
	return true
}

func bit(set bool) uint8 {
	if set {
		return 1
	}
	return 0
}
