package table

import (
	"strconv"
	"strings"

	"github.com/npfval/npfval/pkg/fault"
)

// sheet is one table of a file. Only a workbook can have several.
type sheet struct {
	name   string
	hidden bool
	open   func() (*stream, error)
}

// sheets lists the tables that the options leave to choose from.
func (c *content) sheets(options Options, header *headerFinder) ([]sheet, error) {
	switch {
	case c.text != nil:
		return []sheet{{open: func() (*stream, error) { return openDelimited(c.text, options, header) }}}, nil
	case c.parquet != nil:
		return []sheet{{open: c.openParquet}}, nil
	}
	all, err := c.openWorkbook()
	if err != nil {
		return nil, err
	}
	var visible []sheet
	for _, s := range all {
		if options.Sheet != "" && strings.EqualFold(strings.TrimSpace(s.name), strings.TrimSpace(options.Sheet)) {
			return []sheet{s}, nil
		}
		if !s.hidden {
			visible = append(visible, s)
		}
	}
	if options.Sheet == "" {
		return visible, nil
	}
	if position, err := strconv.Atoi(options.Sheet); err == nil && position >= 1 && position <= len(visible) {
		return visible[position-1 : position], nil
	}
	names := make([]string, len(all))
	for i, s := range all {
		names[i] = s.name
	}
	return nil, fault.Invalid("NO_SUCH_SHEET", "the workbook has no sheet %q", options.Sheet).Fix("choose one of %s", quoted(names))
}

func severalSheets(names []string) *fault.Error {
	return fault.Invalid("SEVERAL_SHEETS", "the table could be on any of the sheets %s", quoted(names)).
		Fix("choose one with --sheet, or save it as a file of its own")
}

var errEmpty = fault.Invalid("EMPTY_FILE", "the file is empty").Fix("check that this is the file you meant")

// quoted lists the first few of users' names for a message.
func quoted(names []string) string {
	const most, longest = 30, 60
	var list []string
	for _, name := range names[:min(len(names), most)] {
		if runes := []rune(name); len(runes) > longest {
			name = string(runes[:longest]) + "…"
		}
		list = append(list, strconv.Quote(name))
	}
	if len(names) > most {
		list = append(list, "and "+strconv.Itoa(len(names)-most)+" more")
	}
	return strings.Join(list, ", ")
}

// form describes the stream for people.
func (s *stream) form() []string {
	switch {
	case s.sheet != "":
		return []string{s.label, "sheet " + strconv.Quote(s.sheet)}
	case s.typed:
		return []string{s.label}
	case s.charset.name == "":
		return []string{s.label, utf8Charset.name, delimiterNames[s.delimiter]}
	}
	return []string{s.label, s.charset.name, delimiterNames[s.delimiter]}
}
