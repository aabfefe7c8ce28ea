package basis

import (
	"crypto/sha256"
	"fmt"
	"strconv"
	"strings"

	"github.com/npfval/npfval/pkg/mortality"
)

// Setting is one assumption, for people to read and for comparing two bases.
type Setting struct {
	// Path is the key path in a basis file, such as schemes.ops.exits[0].rate.
	Path string
	// Value is written as in a basis file. A life table is given by its ages and a fingerprint of its rates.
	Value string
}

// Settings lists every assumption in a fixed order, defaults included. An optional number that is
// absent has no entry. Two bases with the same settings give the same values.
func (b *Basis) Settings() []Setting {
	var settings []Setting
	add := func(path, value string) { settings = append(settings, Setting{path, value}) }
	visitor{
		text:    add,
		numbers: func(path string, values []float64, _ span) { add(path, ByContractYear(values).String()) },
		yearly:  func(path string, series Yearly, _ span) { add(path, series.String()) },
		table: func(path string, t mortality.Table) {
			digest := sha256.Sum256(fmt.Append(nil, t.Q[:max(len(t.Q)-1, 0)]))
			add(path, fmt.Sprintf("ages %d to %d, fingerprint %x", t.FirstAge, t.LastAge(), digest[:6]))
		},
	}.basis(b)
	return settings
}

// String writes the series as a basis file does: a number, or a map by year.
func (y Yearly) String() string {
	if len(y) <= 1 {
		return number(y.At(0))
	}
	steps := make([]string, len(y))
	for i, step := range y {
		steps[i] = strconv.Itoa(step.Year) + ": " + number(step.Value)
	}
	return "{" + strings.Join(steps, ", ") + "}"
}

// String writes the values as a basis file does: a number, or a list.
func (b ByContractYear) String() string {
	if len(b) <= 1 {
		return number(b.At(1))
	}
	values := make([]string, len(b))
	for i, value := range b {
		values[i] = number(value)
	}
	return "[" + strings.Join(values, ", ") + "]"
}

func number(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
