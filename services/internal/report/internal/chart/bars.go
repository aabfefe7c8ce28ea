package chart

import (
	"html/template"
	"math"
	"slices"

	"github.com/go-analyze/charts"
)

// stacked lays the series on one another: positive values one way from zero and negative values the other.
func (c Chart) stacked(colours ...charts.Color) charts.BarChartOption {
	// The library starts a stack's axis 1 below its least value. On this scale that cannot be seen.
	const scale = 1 << 30
	var largest, low, high float64
	for _, series := range c.Series {
		largest = max(largest, slices.Max(series.Values), -slices.Min(series.Values))
	}
	values := make([][]float64, len(c.Series))
	for i := range c.Labels {
		var below, above float64
		for s, series := range c.Series {
			// A bar thinner than a hair would still cost the axis a step below zero.
			if value := series.Values[i]; math.Abs(value) > largest/2000 {
				values[s], below, above = append(values[s], value*scale), below+min(value, 0), above+max(value, 0)
			} else {
				values[s] = append(values[s], charts.GetNullValue())
			}
		}
		low, high = min(low, below), max(high, above)
	}
	axis := c.axis(low, high)
	format := axis.ValueFormatter
	axis.Min, axis.Max = new(*axis.Min*scale), new(*axis.Max*scale)
	axis.ValueFormatter = func(value float64) string { return format(value / scale) }
	return charts.BarChartOption{
		Theme: theme(colours...), Padding: padding, SeriesList: charts.NewSeriesListBar(values), StackSeries: new(true),
		ValueAxis: []charts.ValueAxisOption{axis}, CategoryAxis: charts.CategoryAxisOption{Labels: c.labels(), LabelFontStyle: font()},
	}
}

// Columns draws stacked upright bars.
func (c Chart) Columns() (template.HTML, error) {
	option := c.stacked(palette...)
	option.CategoryAxis.LabelCount = min(len(c.Labels), 11)
	return c.draw(height+20, palette, func(p *charts.Painter) error { return p.BarChart(option) })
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
	return c.draw(70+rowHeight*len(c.Labels), colours, func(p *charts.Painter) error { return p.BarChart(option) })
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
	// Each label carries its figure, since a small step beside a large one has no width.
	c.Labels = slices.Clone(c.Labels)
	for i, step := range steps {
		if c.Labels[i] += ": "; step > 0 {
			c.Labels[i] += "+"
		}
		c.Labels[i] += c.Format(step, 2)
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
