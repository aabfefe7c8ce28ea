package report

import (
	"html/template"
	"math"
	"slices"
	"strconv"

	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/internal/report/internal/chart"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
)

// curves returns those that the valuation used. A snapshot can hold more.
func (v *valuation) curves() (used []*curve.Curve) {
	if v.snapshot == nil {
		return nil
	}
	codes := []currency.Code{currency.RUB}
	for _, c := range v.result.GetCurrencies() {
		codes = append(codes, currency.Code(c.GetCurrency()))
	}
	for _, code := range codes {
		c, err := v.snapshot.Curve(code)
		if err == nil && !slices.ContainsFunc(used, func(other *curve.Curve) bool { return other.Currency == c.Currency }) {
			used = append(used, c)
		}
	}
	return used
}

// exchangeRates returns those that the valuation used.
func (v *valuation) exchangeRates() (used []*curvev1.ExchangeRate) {
	for _, rate := range v.outcome.GetInputs().GetSnapshot().GetExchangeRates() {
		if slices.ContainsFunc(v.result.GetCurrencies(), func(c *aggregationv1.CurrencyResult) bool { return c.GetCurrency() == rate.GetCurrency() }) {
			used = append(used, rate)
		}
	}
	return used
}

var yieldNames = []named[curve.Yield]{
	{curve.YieldSpot, tr("бескупонные доходности", "zero-coupon yields")},
	{curve.YieldPar, tr("паритетные доходности в опубликованном виде", "par yields, as published")},
	{curve.YieldToMaturity, tr("доходности к погашению вместо спот-ставок", "yields to maturity in place of spot rates")},
	{curve.YieldBootstrapped, tr("бескупонные ставки, выведенные из паритетных доходностей", "zero rates derived from par yields")},
}

var (
	wordSpot           = tr("Спот-ставка", "Spot rate")
	wordMean           = tr("Среднее за 10 дней", "Ten-day mean")
	wordApplied        = tr("Применяемая ставка", "Applied rate")
	wordTerm           = tr("Срок, лет", "Term, years")
	wordDiscountFactor = tr("Коэффициент дисконтирования", "Discount factor")
)

func (b *builder) market() {
	s := b.document.Section("market", tr("Ставки, доходность и курсы", "Rates and returns"))
	if len(b.curves()) == 0 {
		b.missing(s, tr("Кривая доходности", "The yield curve"), fromOutcome)
	}
	for _, c := range b.curves() {
		describeCurve(s, c)
	}
	b.returns(s)
	rates := s.Table(tr("Курсы", "Exchange rates"), tr("Курсы валют (подпункт 5.16)", "Exchange rates (item 5.16)"),
		wordCurrency, tr("Рублей за единицу", "Roubles for one unit"), tr("Действует с", "In force from"), tr("Источник", "Source"))
	for _, rate := range b.exchangeRates() {
		rates.Add(doc.Plain(rate.GetCurrency()), doc.Exact(rate.GetRate(), 4), doc.Date(rate.GetDate()), doc.Plain(rate.GetSource().GetName()))
	}
	quotes := s.Table(tr("Котировки", "Quotes"), tr("Котировки, вошедшие в среднее", "The quotes that enter the mean"),
		wordCurrency, wordTerm, tr("Дата", "Date"), tr("Ставка", "Rate"))
	quotes.Layout = doc.WorkbookOnly
	for _, c := range b.curves() {
		for _, tenor := range c.Tenors {
			for _, quote := range tenor.Window {
				quotes.Add(doc.Plain(string(c.Currency)), doc.Number(tenor.Years, 2), doc.Date(quote.Date.String()), doc.Percent(quote.Rate, 4))
			}
		}
	}
}

var fromOutcome = tr("нужен outcome.json, а не result.json", "give outcome.json, not result.json")

func describeCurve(s *doc.Section, c *curve.Curve) {
	code := doc.Plain(string(c.Currency))
	s.Heading(tr("Кривая %s", "The %s curve").With(code))
	var sources []doc.Text
	for _, source := range c.Sources {
		sources = append(sources, doc.Same(source.Name+" ("+source.Format+")"))
	}
	description := tr("Использованы %s. Последняя котировка: %s. Надбавка: %s.", "It holds %s. The latest quote is of %s. The add-on is %s.").
		With(cellOf(yieldNames, c.Yield), doc.Date(c.QuoteDate().String()), doc.Percent(c.AddOn, 0))
	if window := c.Tenors[len(c.Tenors)-1].Window; len(window) > 0 {
		description = doc.Join(" ", description, tr("Среднее взято с %s по %s.", "The mean runs from %s to %s.").
			With(doc.Date(window[0].Date.String()), doc.Date(window[len(window)-1].Date.String())))
	}
	if len(sources) > 0 {
		description = doc.Join(" ", description, tr("Источники: %s.", "Sources: %s.").With(doc.Words(doc.Join(", ", sources...))))
	}
	s.Paragraph(description)

	const years, labelEvery = 30, 5
	lines := newFigure(wordApplied, wordSpot, wordMean)
	for months := 0; months <= 12*years; months += 3 {
		point := c.At(months)
		lines.add(doc.Same(strconv.Itoa(months/12)), point.Rate, point.Spot, point.Mean)
	}
	lines.place(s, tr("Кривая %s по сроку в годах, %% годовых", "The %s curve by term in years, %% a year").With(code), 0.01,
		func(c chart.Chart) (template.HTML, error) { return c.Lines(years/labelEvery + 1) })

	table := s.Table(tr("Кривая %s", "%s curve").With(code), tr("Ставки %s по срокам", "%s rates by term").With(code),
		wordTerm, wordSpot, wordMean, wordApplied, wordDiscountFactor)
	table.Layout = doc.Long
	for _, tenor := range c.Tenors {
		point := curve.Point{Spot: tenor.Spot, Mean: tenor.Mean, Rate: min(tenor.Spot, tenor.Mean) + c.AddOn}
		var factor doc.Cell
		// A term is a whole number of months, and a tenor need not be.
		if months := 12 * tenor.Years; math.Abs(months-math.Round(months)) < 1e-6 {
			point = c.At(int(math.Round(months)))
			factor = doc.Number(point.DiscountFactor(), 6)
		}
		table.Add(doc.Number(tenor.Years, 2), doc.Percent(point.Spot, 3), doc.Percent(point.Mean, 3), doc.Percent(point.Rate, 3), factor)
	}
}
