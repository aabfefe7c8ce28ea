package chart

import (
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/go-analyze/charts"
)

// Lines draws evenly spaced points, with labelCount labels under them. The first series is a broad pale band,
// so that it still shows where another runs along it.
func (c Chart) Lines(labelCount int) (template.HTML, error) {
	low, high := math.Inf(1), math.Inf(-1)
	for _, series := range c.Series {
		low, high = min(low, slices.Min(series.Values)), max(high, slices.Max(series.Values))
	}
	margin := max((high-low)/25, 0.01)
	colours := []charts.Color{pale, navy, amber}
	svg, err := c.draw(height-20, colours, func(p *charts.Painter) error {
		return p.LineChart(charts.LineChartOption{
			Theme: theme(colours...), Padding: padding, SeriesList: charts.NewSeriesListLine(c.values()),
			Symbol: charts.Symbol{Shape: charts.SymbolNone}, LineStrokeWidth: 2,
			XAxis: charts.XAxisOption{Labels: c.labels(), LabelCount: labelCount, LabelFontStyle: font(), BoundaryGap: new(false)},
			YAxis: []charts.YAxisOption{c.axis(low-margin, high+margin)},
		})
	})
	band := ` stroke="` + pale.String() + `"`
	return template.HTML(strings.ReplaceAll(string(svg), `stroke-width="2"`+band, `stroke-width="9" stroke-linejoin="round"`+band)), err
}
