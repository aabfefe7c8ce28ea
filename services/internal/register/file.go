package register

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/npfval/npfval/pkg/fault"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/services/internal/table"
	"github.com/npfval/npfval/services/internal/wire"
)

// file is one file of the register, and what is known of it so far.
type file struct {
	summary *registerv1.RegisterFile
	table   *table.Table
	// own has a bit for each column that the file itself holds.
	own                 uint64
	rowsBefore, lastRow int64
	totals              reconciler
	// warned counts the table's warnings that have been passed on.
	warned int
	// failure is the fault that kept the file from being read to its end.
	failure error
}

func (f *file) name() string { return f.summary.GetName() }

func (r *reader) addFile(name string) *file {
	f := &file{summary: &registerv1.RegisterFile{Name: wire.Text(name), Previous: r.inPrevious}, rowsBefore: r.rowsBefore}
	r.files = append(r.files, f)
	return f
}

// beginFile reports what the header shows.
func (r *reader) beginFile(f *file, t *table.Table) {
	f.table, f.summary.HeaderRow = t, t.HeaderRow()
	header := fault.Place{File: f.name(), Row: t.HeaderRow()}
	r.passOnWarnings(f)
	for i, column := range columns {
		if t.Has(i) && !r.inPrevious {
			r.has |= 1 << i
		}
		if t.Heading(i) == "" {
			continue
		}
		f.own |= 1 << i
		if _, isConstant := r.table.Mapping.Constants[column.Name]; isConstant {
			r.problems.add(warningOf(fault.Invalid("CONSTANT_NOT_USED", "the file has this column, so the mapping's constant is not used").
				Field(column.Name, "").At(header).Fix("list the heading under ignore to use the constant")))
		}
	}
	var unexpected []string
	for _, heading := range t.Unused() {
		f.summary.UnusedColumns = append(f.summary.UnusedColumns, shortText(heading))
		if !slices.ContainsFunc(r.table.Mapping.Ignore, func(ignored string) bool { return table.Fold(ignored) == table.Fold(heading) }) {
			unexpected = append(unexpected, strconv.Quote(shortText(heading)))
		}
	}
	if len(unexpected) > 0 && !r.inPrevious {
		const mostListed = 40
		list := strings.Join(unexpected[:min(len(unexpected), mostListed)], ", ")
		if len(unexpected) > mostListed {
			list += fmt.Sprintf(" and %d more", len(unexpected)-mostListed)
		}
		r.problems.add(warningOf(fault.Invalid("UNUSED_COLUMNS", "these columns are not read: %s", list).At(header).
			Fix("tie any that matter to the register's columns in a mapping file, and list the others under ignore")))
	}
}

func (r *reader) passOnWarnings(f *file) {
	for _, warning := range f.table.Warnings()[f.warned:] {
		r.problems.add(warningOf(warning))
		f.warned++
	}
}

func (r *reader) endFile(f *file) {
	for _, problem := range fault.All(f.failure) {
		r.problems.add(fatal(problem))
	}
	if f.table != nil {
		r.passOnWarnings(f)
		f.summary.Form = wire.Text(f.table.Form())
	}
	if f.failure == nil {
		for _, found := range f.totals.finish() {
			r.problems.add(found)
		}
		if f.summary.GetRows() == 0 {
			r.problems.add(warningOf(fault.Invalid("NO_ROWS", "the file has a header and no rows").At(fault.Place{File: f.name()}).
				Fix("check that this is the file you meant")))
		}
	}
	f.table = nil
	r.rowsBefore += f.lastRow
}

// fold takes in a parsed block. Blocks come in the file's order, one at a time.
func (r *reader) fold(w *worker, f *file) error {
	f.lastRow = max(f.lastRow, w.lastRow)
	if f.rowsBefore+f.lastRow > mostRows {
		return fault.New(fault.KindLimit, "TOO_MANY_ROWS", "the register has more than %d rows", mostRows).At(fault.Place{File: f.name()}).
			Fix("check that these are the files you meant")
	}
	f.summary.Rows += w.sums.rows
	inOrder := len(w.findings)
	if r.inPrevious {
		r.comparison.takePrevious(w, f)
	} else {
		r.findRepeats(w, f)
		r.comparison.takeCurrent(w)
		r.tally.merge(&w.tally)
	}
	w.findings = append(w.findings, f.totals.take(w.marks, &w.sums)...)
	if len(w.findings) > inOrder {
		slices.SortStableFunc(w.findings, func(a, b finding) int { return cmp.Compare(a.row, b.row) })
	}
	for _, found := range w.findings {
		if r.problems.add(found); len(r.problems.unsent) >= problemsInSlice {
			if err := r.problems.flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

// findRepeats adds the block's keys to those of all rows before it.
func (r *reader) findRepeats(w *worker, f *file) {
	for i := range w.keys {
		if i%lookAhead == 0 {
			r.keys.warm(w.keys[i:min(i+lookAhead, len(w.keys))])
		}
		k := &w.keys[i]
		first := r.keys.value(k.hash)
		if *first == 0 {
			*first = uint32(f.rowsBefore + k.row)
			continue
		}
		found := finding{cause: cause{reason: "REPEATED_KEY", column: columns[contractID].Name}, row: k.row, id: k.id, stopsRun: true}
		if w.wantsWords(found.cause) {
			found.fault = r.repeatedKey(f, k, int64(*first))
		}
		w.findings = append(w.findings, found)
	}
}

func (r *reader) repeatedKey(f *file, k *key, first int64) *fault.Error {
	earlier := r.files[sort.Search(len(r.files), func(i int) bool { return r.files[i].rowsBefore >= first })-1]
	where := "row " + strconv.FormatInt(first-earlier.rowsBefore, 10)
	if earlier != f {
		where += " of " + earlier.name()
	}
	remedy := "remove one of the rows, or tell a contract's members apart by person_id"
	if r.problems.excluding {
		remedy += ". Repeated keys are never excluded, because nothing says which row is right"
	}
	return fault.Invalid("REPEATED_KEY", "has the same contract_id, person_id and stage as %s", where).Fix("%s", remedy).
		At(fault.Place{File: f.name(), Row: k.row, Column: columns[contractID].Name, Value: string(k.id)})
}
