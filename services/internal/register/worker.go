package register

import (
	"maps"
	"slices"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/internal/table"
	"github.com/npfval/npfval/services/internal/yamldoc"
)

// worker parses and checks one block at a time, and holds the outcome until it has been folded in and emitted.
type worker struct {
	reader *reader
	file   *file
	block  table.Block

	batch    Batch
	keys     []key
	members  []member
	findings []finding
	marks    []mark
	sums     sums
	tally    tally
	lastRow  int64
	// examples counts the block's findings by cause, since only the first few need words.
	examples map[cause]int

	// schemes holds one copy of each scheme's name, and suggestions the remedy for each unknown one.
	schemes     map[string]basis.SchemeName
	suggestions map[basis.SchemeName]string
	// recentSchemes is in front of schemes, by a name's length and last byte.
	recentSchemes [256]basis.SchemeName
	scratch       []byte
}

// mostNames bounds what a worker remembers of a column that should hold few values.
const mostNames = 4096

func newWorker(r *reader) *worker {
	return &worker{reader: r, examples: map[cause]int{}, schemes: map[string]basis.SchemeName{}, suggestions: map[basis.SchemeName]string{}}
}

func (w *worker) parse(f *file) {
	w.file, w.sums, w.tally, w.lastRow = f, sums{}, tally{}, 0
	w.batch = Batch{File: f.name(), Rows: w.batch.Rows[:0], Contracts: w.batch.Contracts[:0], ids: w.batch.ids[:0]}
	w.keys, w.members, w.findings, w.marks = w.keys[:0], w.members[:0], w.findings[:0], w.marks[:0]
	clear(w.examples)
	for record := range w.block.Records() {
		w.lastRow = record.Number
		switch record.Kind {
		case table.Data:
			// A row of nothing but amounts is a total without a label.
			if record.Filled()&f.own&^moneyColumns == 0 && record.Filled()&moneyColumns != 0 {
				w.markTotals(record)
			} else {
				w.takeRow(record)
			}
		case table.Totals:
			w.markTotals(record)
		case table.Count:
			w.marks = append(w.marks, mark{above: w.sums, place: record.Fault.Place, rows: record.Rows, statesRows: true})
		case table.Remark:
			w.findings = append(w.findings, warningOf(record.Fault))
		case table.Misshapen, table.Broken:
			w.takeUnreadable(record)
		}
	}
}

func (w *worker) takeUnreadable(record *table.Record) {
	w.sums.rows++
	w.sums.unreadable = moneyColumns
	w.tally.addInvalid(nil, false)
	if found := fatal(record.Fault); !w.reader.inPrevious || record.Kind == table.Broken {
		found.stopsRun = record.Kind == table.Broken
		w.findings = append(w.findings, found)
	}
}

func (w *worker) takeRow(record *table.Record) {
	// The contract is parsed in its place in the batch, and taken out again if it does not belong there.
	n := len(w.batch.Contracts)
	w.batch.Contracts = append(w.batch.Contracts, contract.Contract{})
	row := parsedRow{Row: &record.Row, contract: &w.batch.Contracts[n], id: identity{record.Bytes(contractID), record.Bytes(personID)}}
	w.sums.rows++
	w.parseCells(&row)
	c, r := row.contract, w.reader
	line, breaches := r.checker.Check(c)
	if r.inPrevious {
		w.takePreviousRow(&row, line)
		w.batch.Contracts = w.batch.Contracts[:n]
		return
	}
	if record.Fault != nil {
		w.findings = append(w.findings, warningOf(record.Fault))
	}
	if breaches != 0 {
		w.reportBreaches(&row, breaches)
	}
	w.checkIdentity(&row)
	if len(row.id.contract) > 0 {
		if c.Stage != 0 {
			w.keys = append(w.keys, key{w.hashOf(row.id, uint64(c.Stage)), row.Number, row.id.contract})
		}
		if r.options.Previous != nil {
			w.addMember(&row)
		}
	}
	switch date := r.options.Date; {
	case row.invalid:
		w.tally.addInvalid(c, row.unreadable&(1<<balance|1<<pension|1<<currencyCode|1<<paymentsPerYear) == 0)
	case !date.IsZero() && !c.InScope(date):
		w.tally.outOfScope++
	default:
		w.tally.addValued(c, line, date)
		w.batch.Rows, w.batch.ids = append(w.batch.Rows, row.Number), append(w.batch.ids, row.id)
		return
	}
	w.batch.Contracts = w.batch.Contracts[:n]
}

// report notes a problem in a cell. describe is called only if the problem will be shown.
func (w *worker) report(row *parsedRow, column int, reason fault.Reason, warning bool, describe func() *fault.Error) {
	row.invalid = row.invalid || !warning
	if w.reader.inPrevious {
		return
	}
	found := finding{cause: cause{reason, columns[column].Name, warning}, row: row.Number, id: row.id.contract}
	if w.wantsWords(found.cause) {
		described := *describe()
		described.Place = row.Place(column)
		found.fault = &described
	}
	w.findings = append(w.findings, found)
}

func (w *worker) reportFault(row *parsedRow, column int, problem *fault.Error, warning bool) {
	w.report(row, column, problem.Reason, warning, func() *fault.Error { return problem })
}

func (w *worker) reportBreaches(row *parsedRow, breaches contract.Breaches) {
	for rule := range breaches.All() {
		// A cell that could not be read has been reported, and is not also missing.
		if column := columnByName[rule.Column()]; row.unreadable>>column&1 == 0 {
			w.report(row, column, rule.Reason(), rule.IsWarning(), func() *fault.Error { return w.explain(row.contract, rule, column) })
		}
	}
}

func (w *worker) explain(c *contract.Contract, rule contract.Rule, column int) *fault.Error {
	problem := w.reader.checker.Explain(c, rule)
	switch {
	case problem.Reason == "MISSING_VALUE" && !w.file.table.Has(column):
		problem.Remedy = "add the column, which the file lacks, or tie it to a heading in a mapping file"
	case problem.Reason == "UNKNOWN_SCHEME" && len(c.Scheme) <= longestText:
		if w.suggestions[c.Scheme] == "" && len(w.suggestions) >= mostNames {
			clear(w.suggestions)
		}
		if w.suggestions[c.Scheme] == "" {
			w.suggestions[c.Scheme] = yamldoc.Suggest(string(c.Scheme), slices.Sorted(maps.Keys(w.reader.options.Basis.Schemes)))
		}
		problem.Remedy = w.suggestions[c.Scheme]
	}
	return problem
}

// takePreviousRow keeps what the comparison needs. The previous register met its own basis and date, so only its cells must be readable.
func (w *worker) takePreviousRow(row *parsedRow, line category.Line) {
	c := row.contract
	switch date := w.reader.options.Date; {
	case row.invalid || len(row.id.contract) == 0 || c.Stage == 0:
		w.tally.invalid++
	case c.Stage == category.Payable || c.EndDate.IsZero() || !date.IsZero() && c.EndDate > date:
		w.tally.addValued(c, line, 0)
		w.addMember(row)
	}
}
