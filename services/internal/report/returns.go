package report

import (
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/currency"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/pkg/projection"
	"github.com/npfval/npfval/pkg/scenario"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
)

// returns states the yearly returns, which arise only in the run (836-P 5.15, 9). The outcome does not hold them,
// so they come from the engine, and only if it is the model that made the outcome.
func (b *builder) returns(s *doc.Section) {
	if b.basis == nil || b.snapshot == nil {
		return
	}
	engine, err := projection.New(b.basis, b.snapshot, scenario.Scenario{})
	if err != nil || b.outcome.GetInputs().GetModelVersion() != projection.ModelVersion {
		b.missing(s, tr("Прогноз доходности по годам", "The projected yearly returns"),
			tr("сформируйте отчет версией npfval, выполнившей расчет", "write the report with the npfval that made the valuation"))
		return
	}
	for _, c := range b.curves() {
		code := doc.Plain(string(c.Currency))
		title := tr("Прогноз доходности в %s (подпункт 5.15)", "Projected returns in %s (item 5.15)").With(code)
		page, sheet := s.Table(doc.Text{}, title), s.Table(tr("Доходность %s", "%s returns").With(code), title)
		page.Layout, sheet.Layout = doc.Long, doc.WorkbookOnly
		b.fillReturns(sheet, engine, c.Currency)
		page.Columns = sheet.Columns
		for i, row := range sheet.Rows {
			if i < 10 || i%10 == 9 {
				page.Add(row.Cells...)
			}
		}
		page.Note = tr("Чистая доходность — после вознаграждений и отчислений, до применения гарантий.", "The net return is after fees and charges, and before any guarantee.")
	}
}

// statedYears reaches past the longest tenor, beyond which the curve is flat.
const statedYears = 40

func (b *builder) fillReturns(table *doc.Table, engine *projection.Engine, code currency.Code) {
	first := calendar.NewTimeline(b.date).Year(1)
	table.Columns = []doc.Text{wordYear}
	rows := make([][]doc.Cell, statedYears)
	for i := range rows {
		rows[i] = []doc.Cell{doc.Year(first + i)}
	}
	for _, regime := range category.Regimes() {
		// A regime that no contract needs may lack its fees, or its return of the year to date.
		if _, _, err := engine.Return(regime, code, first); err != nil {
			continue
		}
		name := nameOf(regimeNames, commonv1.Regime(regime))
		table.Columns = append(table.Columns, doc.Join(": ", name, tr("валовая", "gross")), doc.Join(": ", name, tr("чистая", "net")))
		for i := range rows {
			gross, net, err := engine.Return(regime, code, first+i)
			if b.err == nil {
				b.err = err
			}
			rows[i] = append(rows[i], doc.Percent(gross, 3), doc.Percent(net, 3))
		}
	}
	if len(table.Columns) > 1 {
		for _, row := range rows {
			table.Add(row...)
		}
	}
}
