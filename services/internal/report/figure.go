package report

import (
	"html/template"
	"math"

	"github.com/npfval/npfval/services/internal/report/internal/chart"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
)

// figure is a chart's data in both languages.
type figure struct {
	labels []doc.Text
	names  []doc.Text
	// values holds a run for each name, with a value for each label.
	values [][]float64
}

func newFigure(names ...doc.Text) *figure {
	return &figure{names: names, values: make([][]float64, len(names))}
}

// add appends a label with its value in each series.
func (f *figure) add(label doc.Text, values ...float64) {
	f.labels = append(f.labels, label)
	for i, value := range values {
		f.values[i] = append(f.values[i], value)
	}
}

func (f *figure) largest() (size float64) {
	for _, series := range f.values {
		for _, value := range series {
			size = max(size, math.Abs(value))
		}
	}
	return size
}

type shape func(chart.Chart) (template.HTML, error)

// place adds the figure to a section, with its values divided by unit. One with nothing to show is left out.
func (f *figure) place(s *doc.Section, caption doc.Text, unit float64, draw shape) {
	if size := f.largest(); size == 0 || math.IsInf(size, 0) || math.IsNaN(size) {
		return
	}
	s.Figure(caption, func(l doc.Language) (template.HTML, error) {
		c := chart.Chart{Format: func(value float64, places int32) string { return doc.Number(value, places).In(l) }}
		for _, label := range f.labels {
			c.Labels = append(c.Labels, label.In(l))
		}
		for i, name := range f.names {
			series := chart.Series{Name: name.In(l)}
			for _, value := range f.values[i] {
				series.Values = append(series.Values, value/unit)
			}
			c.Series = append(c.Series, series)
		}
		return draw(c)
	})
}

// placeMoney is place for roubles, in a unit that suits their size.
func (f *figure) placeMoney(s *doc.Section, caption doc.Text, draw shape) {
	unit := named[float64]{1, tr("руб.", "RUB")}
	for _, larger := range []named[float64]{{1e3, tr("тыс. руб.", "RUB thousand")}, {1e6, tr("млн руб.", "RUB million")}, {1e9, tr("млрд руб.", "RUB billion")}} {
		if f.largest() >= 2*larger.key {
			unit = larger
		}
	}
	f.place(s, doc.Join(", ", caption, unit.name), unit.key, draw)
}
