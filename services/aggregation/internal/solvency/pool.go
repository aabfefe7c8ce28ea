package solvency

import (
	"slices"

	"github.com/shopspring/decimal"

	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/pkg/solvency"
)

// pool is one pool of members' money: what the books say, joined with what the valuation says.
type pool struct {
	id solvencyv1.Pool
	// path is the pool's field in the inputs.
	path   string
	in     *solvencyv1.PoolInputs
	valued valuedPool

	assets, payables, book decimal.Decimal
	going, stopped         measures
}

// measures are the values of a liability that are known.
type measures map[solvencyv1.Measure]measure

type measure struct{ value, net decimal.Decimal }

const (
	plain    = solvencyv1.Measure_MEASURE_VALUE
	floored  = solvencyv1.Measure_MEASURE_FLOORED
	reported = solvencyv1.Measure_MEASURE_REPORTED
)

// valuedPool is the sum of a valuation's lines that share a pool. Without a valuation it has no figures.
type valuedPool struct {
	contracts      figure
	going, stopped valuedMeasures
	payments       [4]figure
}

type valuedMeasures struct{ value, net, floored, flooredNet, reported figure }

func (f *fields) valuedPool(valuation *solvencyv1.StandardValuation, lines ...commonv1.Line) (v valuedPool) {
	if valuation == nil {
		return v
	}
	add := func(sum *figure, text string) { *sum = sum.plus(f.figure(fromValuation, "lines", text)) }
	addAll := func(sum *valuedMeasures, values *solvencyv1.StandardValues) {
		add(&sum.value, values.GetValue())
		add(&sum.net, values.GetNetValue())
		add(&sum.floored, values.GetFlooredValue())
		add(&sum.flooredNet, values.GetFlooredNetValue())
		add(&sum.reported, values.GetReportedValue())
	}
	for _, which := range lines {
		i := slices.IndexFunc(valuation.GetLines(), func(l *solvencyv1.StandardLine) bool { return l.GetLine() == which })
		if i < 0 {
			f.damaged(fromValuation, "lines")
			continue
		}
		line := valuation.GetLines()[i]
		v.contracts = v.contracts.plus(figure{decimal.NewFromInt(line.GetContracts()), fromValuation})
		addAll(&v.going, line.GetValues())
		addAll(&v.stopped, line.GetContributionsStopped())
		for band, text := range termTexts(line.GetPayments()) {
			add(&v.payments[band], text)
		}
	}
	return v
}

// read fills in the pool from its inputs, and reports whether the fund has it.
func (p *pool) read(f *fields) bool {
	if p.in == nil {
		f.require(p.path, p.valued.contracts.value.IsZero() && p.valued.going.value.value.IsZero(),
			"the valuation has liabilities in this pool: add its assets, payables and book_liabilities")
		return false
	}
	p.assets = f.amount(p.path+".assets", p.in.GetAssets())
	p.payables = f.amount(p.path+".payables", p.in.GetPayables())
	p.book = f.amount(p.path+".book_liabilities", p.in.GetBookLiabilities())

	valued := p.valued.contracts.source != ""
	f.require(p.path+".values", valued || p.in.GetValues() != nil, "add it, or give a valuation under the standard to take it from")
	p.going = f.measures(p.path+".values", p.in.GetValues(), p.valued.going)
	_, known := p.going[plain]
	f.require(p.path+".values.value", known, "add it: the adequacy test compares it with the books")
	if valued || p.in.GetContributionsStopped() != nil {
		p.stopped = f.measures(p.path+".contributions_stopped", p.in.GetContributionsStopped(), p.valued.stopped)
	}
	return true
}

func (f *fields) measures(path string, in *solvencyv1.StandardValues, valued valuedMeasures) measures {
	read := func(known figure, key, text string) decimal.Decimal {
		return f.either(known, path+"."+key, text, f.amount)
	}
	all := valued.value.source != ""
	// An opinion sets the reported value against the assets both pool by pool and overall.
	value := read(valued.reported, "reported_value", in.GetReportedValue())
	m := measures{reported: {value, value}}
	if all || in.GetValue() != "" {
		m[plain] = measure{value: f.either(valued.value, path+".value", in.GetValue(), f.signed)}
	}
	if in.GetNetValue() != "" {
		f.either(valued.net, path+".net_value", in.GetNetValue(), f.signed)
	}
	if all || in.GetFlooredValue() != "" || in.GetFlooredNetValue() != "" {
		m[floored] = measure{read(valued.floored, "floored_value", in.GetFlooredValue()), read(valued.flooredNet, "floored_net_value", in.GetFlooredNetValue())}
	}
	if all || len(f.faults) > 0 {
		return m
	}
	const remedy = "check that the values are not swapped"
	for _, lower := range []solvencyv1.Measure{plain, floored} {
		if v, known := m[lower]; known && v.value.GreaterThan(value) {
			f.contradict(path+".reported_value", in.GetReportedValue(), "is below "+money.Text(v.value)+", which its floors can only raise", remedy)
		}
	}
	if v := m[floored]; v.net.GreaterThan(v.value) {
		f.contradict(path+".floored_net_value", in.GetFlooredNetValue(), "is above floored_value, of which it is a part", remedy)
	}
	return m
}

var termKeys = [4]string{"under_one_year", "one_to_three_years", "three_to_five_years", "five_years_and_more"}

func termTexts(m *solvencyv1.TermAmounts) [4]string {
	return [4]string{m.GetUnderOneYear(), m.GetOneToThreeYears(), m.GetThreeToFiveYears(), m.GetFiveYearsAndMore()}
}

func termsOf(b solvency.ByTerm) *solvencyv1.TermAmounts {
	return &solvencyv1.TermAmounts{
		UnderOneYear: money.Text(b[0]), OneToThreeYears: money.Text(b[1]), ThreeToFiveYears: money.Text(b[2]), FiveYearsAndMore: money.Text(b[3]),
	}
}

// byTerm reads amounts by term. Where nothing gives the last band, it gets the rest of a total.
func (f *fields) byTerm(path string, in *solvencyv1.TermAmounts, valued [4]figure, total decimal.Decimal, totalKey string) (amounts solvency.ByTerm) {
	const last = len(amounts) - 1
	f.require(path, in != nil || valued[0].source != "", "the maturity match needs it once any receipts or payments are given")
	texts := termTexts(in)
	rest := texts[last] == "" && valued[last].source == ""
	for band, text := range texts {
		if band < last || !rest {
			amounts[band] = f.either(valued[band], path+"."+termKeys[band], text, f.amount)
		}
	}
	if rest {
		amounts = amounts.WithRest(total)
		if amounts[last].IsNegative() && len(f.faults) == 0 {
			f.contradict(path, "", "the first three bands add up to more than "+totalKey+", so no rest is left for the last", "add "+termKeys[last])
		}
	}
	return amounts
}
