package chart

import (
	"html/template"
	"math"
	"slices"

	"github.com/go-analyze/charts"
)

// stacked lays the series on one another: positive values one way from zero and negative values the other.
func (c Chart) stacked(colours ...charts.Color) charts.BarChartOption {
	var low, high float64
	for i := range c.Labels {
		var below, above float64
		for _, series := range c.Series {
			below, above = below+min(series.Values[i], 0), above+max(series.Values[i], 0)
		}
		low, high = min(low, below), max(high, above)
	}
	values := c.values()
	for s := range values {
		values[s] = slices.Clone(values[s])
		for i, value := range values[s] {
			if value == 0 {
				values[s][i] = charts.GetNullValue()
			}
		}
	}
	return charts.BarChartOption{
		Theme: theme(colours...), Padding: padding, SeriesList: charts.NewSeriesListBar(values), StackSeries: new(true),
		Legend: c.legend(), ValueAxis: []charts.ValueAxisOption{c.axis(low, high)},
		CategoryAxis: charts.CategoryAxisOption{Labels: c.labels(), LabelFontStyle: font()},
	}
}

// Columns draws stacked upright bars.
func (c Chart) Columns() (template.HTML, error) {
	option := c.stacked(palette...)
	option.CategoryAxis.LabelCount = min(len(c.Labels), 11)
	return draw(height+40, func(p *charts.Painter) error { return p.BarChart(option) })
}

// Bars draws stacked level bars, the first label at the top. With two series of opposite signs it is a tornado.
func (c Chart) Bars() (template.HTML, error) { return c.bars(26, palette...) }

func (c Chart) bars(rowHeight int, colours ...charts.Color) (template.HTML, error) {
	option := c.stacked(colours...)
	option.Horizontal = true
	option.CategoryAxis.LabelCount = len(c.Labels)
	// The library counts rows from the bottom.
	slices.Reverse(option.CategoryAxis.Labels)
	for _, series := range option.SeriesList {
		slices.Reverse(series.Values)
	}
	return draw(80+rowHeight*len(c.Labels), func(p *charts.Painter) error { return p.BarChart(option) })
}

// Pyramid draws the first of two series to the left and the second to the right, on one scale.
func (c Chart) Pyramid() (template.HTML, error) {
	left := Series{Name: c.Series[0].Name}
	for _, value := range c.Series[0].Values {
		left.Values = append(left.Values, -value)
	}
	format := c.Format
	c.Series = []Series{left, c.Series[1]}
	c.Format = func(value float64, places int32) string { return format(math.Abs(value), places) }
	return c.bars(19, navy, amber)
}

// Waterfall draws the one series as steps, each starting where the last one ended. Its last value is their sum.
func (c Chart) Waterfall() (template.HTML, error) {
	// A step that crosses zero is two bars, one on each side.
	const gap, riseAbove, riseBelow, fallAbove, fallBelow, sum = 0, 1, 2, 3, 4, 5
	steps, last := c.Series[0].Values, len(c.Labels)-1
	c.Series = make([]Series, sum+1)
	for i := range c.Series {
		c.Series[i].Values = make([]float64, len(steps))
	}
	var level float64
	for i, step := range steps[:last] {
		low, high := min(level, level+step), max(level, level+step)
		above, below := riseAbove, riseBelow
		if step < 0 {
			above, below = fallAbove, fallBelow
		}
		c.Series[gap].Values[i] = max(low, 0) + min(high, 0)
		c.Series[above].Values[i] = max(high, 0) - max(low, 0)
		c.Series[below].Values[i] = min(low, 0) - min(high, 0)
		level += step
	}
	c.Series[sum].Values[last] = steps[last]
	return c.bars(26, charts.ColorTransparent, amber, amber, teal, teal, navy)
}
