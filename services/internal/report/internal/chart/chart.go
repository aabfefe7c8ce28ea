// Package chart draws the report's figures as SVG, in one style.
package chart

import (
	"bytes"
	"html/template"
	"math"
	"regexp"
	"slices"
	"sync"

	"github.com/go-analyze/charts"
	"golang.org/x/image/font/gofont/goregular"
)

// Series is a named run of values, one for each label of its chart.
type Series struct {
	Name   string
	Values []float64
}

// Chart is the data of a figure.
type Chart struct {
	Labels []string
	Series []Series
	// Format writes a value on the axis, with the given decimal places.
	Format func(value float64, places int32) string
}

const (
	width        = 860
	height       = 320
	longestLabel = 64
)

// The colours differ in lightness too, so that they can be told apart in greyscale.
var (
	navy    = charts.ColorFromHex("1f4e79")
	amber   = charts.ColorFromHex("e39b2d")
	pale    = charts.ColorFromHex("b5d3ec")
	teal    = charts.ColorFromHex("3f9c8f")
	brick   = charts.ColorFromHex("b5482f")
	palette = []charts.Color{
		navy, amber, teal, pale, brick, charts.ColorFromHex("c9b3dd"), charts.ColorFromHex("5b6470"),
		charts.ColorFromHex("c5d98b"), charts.ColorFromHex("7b5ea7"),
	}
	ink     = charts.ColorFromHex("3d4856")
	padding = charts.NewBox(4, 12, 24, 4)
)

// font measures text, which the page then sets in its own. The library's font has no Cyrillic; this one has, with Arial's widths.
var font = sync.OnceValue(func() charts.FontStyle {
	const family = "go-regular"
	if err := charts.InstallFont(family, goregular.TTF); err != nil {
		panic(err)
	}
	return charts.FontStyle{Font: charts.GetFont(family), FontSize: 10, FontColor: ink}
})

func theme(colours ...charts.Color) charts.ColorPalette {
	return charts.MakeTheme(charts.ThemeOption{
		AxisStrokeColor: charts.ColorFromHex("aab3be"), AxisSplitLineColor: charts.ColorFromHex("e3e7ec"),
		BackgroundColor: charts.ColorTransparent, TextColor: ink, SeriesColors: colours,
	})
}

func (c Chart) values() (values [][]float64) {
	for _, series := range c.Series {
		values = append(values, series.Values)
	}
	return values
}

func (c Chart) labels() []string {
	// A long label loses its middle, since its end can hold a figure.
	const kept = 16
	labels := slices.Clone(c.Labels)
	for i, label := range labels {
		if letters := []rune(label); len(letters) > longestLabel {
			labels[i] = string(letters[:longestLabel-kept]) + "…" + string(letters[len(letters)-kept:])
		}
	}
	return labels
}

// axis returns an axis that spans low to high in round steps.
func (c Chart) axis(low, high float64) charts.ValueAxisOption {
	if high <= low {
		high = low + 1
	}
	const mostSteps = 7
	power := math.Floor(math.Log10((high - low) / mostSteps))
	step := math.Pow(10, power)
	for _, multiple := range []float64{1, 2, 5, 10} {
		if step*multiple*mostSteps >= high-low {
			step *= multiple
			break
		}
	}
	low, high = math.Floor(low/step)*step, math.Ceil(high/step)*step
	places := int32(max(0, -math.Floor(math.Log10(step)+1e-9)))
	return charts.ValueAxisOption{
		Min: &low, Max: &high, LabelCount: int(math.Round((high-low)/step)) + 1, LabelFontStyle: font(),
		RangeValuePaddingScale: new(0.0), SplitLineShow: new(true),
		ValueFormatter: func(value float64) string { return c.Format(value, places) },
	}
}

// draw paints a legend of the named series, and the chart under it.
func (c Chart) draw(height int, colours []charts.Color, paint func(*charts.Painter) error) (template.HTML, error) {
	painter := charts.NewPainter(charts.PainterOptions{OutputFormat: charts.ChartOutputSVG, Width: width, Height: height})
	if err := paint(painter.Child(charts.PainterPaddingOption(charts.NewBox(0, c.legend(painter, colours), 0, 0)))); err != nil {
		return "", err
	}
	svg, err := painter.Bytes()
	// The library escapes all text, so the markup is its own.
	return template.HTML(withoutInlineStyles(svg)), err
}

// legend returns the height that it took. The library's own has swatches so wide that seven names do not fit a line.
func (c Chart) legend(p *charts.Painter, colours []charts.Color) (bottom int) {
	const swatch, gap, lineHeight = 11, 16, 20
	x := width
	for i, series := range c.Series {
		if series.Name == "" {
			continue
		}
		size := swatch + 5 + p.MeasureText(series.Name, 0, font()).Width()
		if x+size > width {
			x, bottom = 0, bottom+lineHeight
		}
		p.FilledRect(x, bottom-5-swatch, x+swatch, bottom-5, colours[i], colours[i], 0)
		p.Text(series.Name, x+swatch+5, bottom-5, 0, font())
		x += size + gap
	}
	return bottom
}

var inlineStyle = regexp.MustCompile(`(<[a-z]+ [^<>]*?)style="([^"]*)"`)

// withoutInlineStyles turns style attributes, which a strict content security policy forbids, into presentation
// attributes. The font is left to the page. An inline element needs no namespace addresses either.
func withoutInlineStyles(svg []byte) []byte {
	var out []byte
	done := 0
	if viewBox := bytes.Index(svg, []byte(" viewBox=")); viewBox >= 0 {
		out, done = []byte("<svg"), viewBox
	}
	for _, match := range inlineStyle.FindAllSubmatchIndex(svg, -1) {
		out = append(out, svg[done:match[3]]...)
		for declaration := range bytes.SplitSeq(svg[match[4]:match[5]], []byte(";")) {
			if name, value, ok := bytes.Cut(declaration, []byte(":")); ok && string(name) != "font-family" {
				out = append(out, string(name)+`="`+string(value)+`" `...)
			}
		}
		done = match[1]
	}
	return append(out, svg[done:]...)
}
