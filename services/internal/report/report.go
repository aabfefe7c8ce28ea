// Package report turns a valuation's outcome into the result of actuarial calculations that 836-P item 9 asks for.
//
// It states only what the run computed and what the actuary wrote. Anything else that item 9 requires is listed as missing.
// The same input always gives the same report.
package report

import (
	"io"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
	"github.com/npfval/npfval/services/internal/wire"
)

// Input is what a report is made from. Only Outcome is required.
type Input struct {
	Outcome *aggregationv1.Outcome
	// Previous and PreviousYearEnd are the valuations to compare with. They need hold only a Result.
	Previous, PreviousYearEnd *aggregationv1.Outcome
	// Notes is the actuary's YAML file.
	Notes *commonv1.File
	// Results are JSON files that the solvency and fee commands print.
	Results []*commonv1.File
}

// Language is Russian or English. The zero Language is both.
type Language = doc.Language

// ParseLanguage reads "ru", "en", or "" for both.
func ParseLanguage(name string) (Language, error) {
	switch name {
	case "", "both":
		return doc.Both, nil
	case "ru":
		return doc.Russian, nil
	case "en":
		return doc.English, nil
	}
	return 0, fault.Invalid("INVALID_LANGUAGE", "unknown language").Field("language", name).Fix("write ru, en or both")
}

// ContentSecurityPolicy returns the policy under which to serve a report's HTML.
func ContentSecurityPolicy() string { return doc.Policy() }

// Report is ready to be written in any form and language.
type Report struct{ document *doc.Document }

// New checks the input and lays out the report.
func New(in Input) (*Report, error) {
	current, err := newValuation("outcome", in.Outcome)
	if err != nil {
		return nil, err
	}
	b := builder{valuation: current}
	if b.supplement, err = newSupplement(in, current.date); err != nil {
		return nil, err
	}
	if err := b.results.agreeWith(current); err != nil {
		return nil, err
	}
	for _, section := range []func(){
		b.particulars, b.liability, b.cashFlows, b.data, b.methods, b.assumptions, b.market,
		b.changes, b.sensitivities, b.solvency, b.outlook, b.fingerprints, b.signature,
	} {
		section()
	}
	if b.err != nil {
		return nil, b.err
	}
	return &Report{&b.document}, nil
}

// Check finds what is wrong with the input of a valuation as at date, before there is an Outcome.
func Check(in Input, date string) error {
	day, err := wire.Date("date", date)
	if err == nil {
		_, err = newSupplement(in, day)
	}
	return err
}

// WriteHTML writes one self-contained page that prints on A4.
func (r *Report) WriteHTML(w io.Writer, language Language) error {
	return r.document.WriteHTML(w, language)
}

// WriteXLSX writes the report's tables as a workbook.
func (r *Report) WriteXLSX(w io.Writer, language Language) error {
	return r.document.WriteXLSX(w, language)
}

// Missing names, in English, what 836-P item 9 requires and the report lacks.
func (r *Report) Missing() []string {
	var missing []string
	for _, gap := range r.document.Gaps {
		missing = append(missing, gap.What.EN)
	}
	return missing
}

// builder has a method for each section.
type builder struct {
	*valuation
	supplement
	document doc.Document
	// err is the first figure that could not be read.
	err error
}

// tr pairs a Russian wording with its English one.
var tr = doc.T

func (b *builder) amount(text string) decimal.Decimal {
	value, err := wire.Decimal("amount", text)
	if b.err == nil {
		b.err = err
	}
	return value
}

// money is the cell for an amount of the API, where an empty string is a figure not given.
func (b *builder) money(text string) doc.Cell {
	if text == "" {
		return doc.Cell{}
	}
	return doc.Money(b.amount(text))
}

// share is the cell for part / whole, and empty if the whole is zero.
func share(part, whole decimal.Decimal) doc.Cell {
	return doc.Percent(part.InexactFloat64()/whole.Abs().InexactFloat64(), 2)
}

func yesNo(yes bool) doc.Cell {
	if yes {
		return doc.Words(tr("да", "yes"))
	}
	return doc.Words(tr("нет", "no"))
}

// lack lists something as missing, at the top of the report.
func (b *builder) lack(s *doc.Section, what, remedy doc.Text) {
	b.document.Gaps = append(b.document.Gaps, doc.Gap{SectionID: s.ID, What: what, Remedy: remedy})
}

// missing is lack with a mark in the section too.
func (b *builder) missing(s *doc.Section, what, remedy doc.Text) {
	b.lack(s, what, remedy)
	mark := tr("Раздел не заполнен.", "This section is missing.")
	if what != s.Title {
		mark = tr("%s: не заполнено.", "%s: missing.").With(doc.Words(what))
	}
	s.Add(doc.Block{Missing: mark})
}
