package register

import (
	"iter"

	"github.com/npfval/npfval/pkg/fault"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/services/internal/yamldoc"
)

// ParseMapping reads a mapping file. docs/registers.md describes it.
func ParseMapping(name string, content []byte) (*registerv1.ColumnMapping, error) {
	doc, err := yamldoc.Parse(name, content)
	if err != nil {
		return nil, err
	}
	top := doc.Root().Map()
	mapping := &registerv1.ColumnMapping{Columns: map[string]string{}, Codes: map[string]*registerv1.CodeList{}, Constants: map[string]string{}}
	for column, heading := range byColumn(top.Get("columns")) {
		mapping.Columns[column] = heading.Text()
	}
	for column, codes := range byColumn(top.Get("codes")) {
		list := &registerv1.CodeList{Values: map[string]string{}}
		for code, value := range codes.Entries() {
			list.Values[code] = textOrNothing(value)
		}
		mapping.Codes[column] = list
	}
	for column, value := range byColumn(top.Get("constants")) {
		mapping.Constants[column] = textOrNothing(value)
	}
	for _, heading := range top.Get("ignore").OneOrMore() {
		mapping.Ignore = append(mapping.Ignore, heading.Text())
	}
	return mapping, doc.Err()
}

// byColumn yields the entries whose keys are columns of the register, and faults the others.
func byColumn(section yamldoc.Node) iter.Seq2[string, yamldoc.Node] {
	return func(yield func(string, yamldoc.Node) bool) {
		for key, value := range section.Entries() {
			if _, known := columnByName[key]; known {
				if !yield(key, value) {
					return
				}
			} else if _, swapped := columnByName[value.Place().Value]; swapped {
				value.Fail(fault.Invalid("UNKNOWN_COLUMN", "has the two names the wrong way round").Fix("write %s: %s", value.Place().Value, key))
			} else {
				value.Fail(unknownColumn(key))
			}
		}
	}
}

func unknownColumn(name string) *fault.Error {
	known := make([]string, len(columns))
	for i, column := range columns {
		known[i] = column.Name
	}
	return fault.Invalid("UNKNOWN_COLUMN", "is not a column of the register").Fix("%s", yamldoc.Suggest(name, known))
}

func textOrNothing(value yamldoc.Node) string {
	if value.IsNull() {
		return ""
	}
	return value.Text()
}
