package export

import (
	"io"
	"strconv"

	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
)

// ProblemsCSV writes the full list of a register's problems, one a row.
type ProblemsCSV struct {
	to     io.Writer
	style  Style
	buffer []byte
}

// NewProblemsCSV starts the list by writing its header.
func NewProblemsCSV(w io.Writer, style Style) (*ProblemsCSV, error) {
	_, err := w.Write(style.header([]string{"severity", "reason", "file", "row", "contract_id", "column", "value", "message", "remedy"}))
	return &ProblemsCSV{to: w, style: style}, err
}

// Write appends problems.
func (c *ProblemsCSV) Write(problems []*registerv1.RegisterProblem) error {
	separator, _, lineEnd := c.style.marks()
	text := c.buffer[:0]
	for _, listed := range problems {
		if listed.GetSeverity() == registerv1.Severity_SEVERITY_WARNING {
			text = append(text, "warning"...)
		} else {
			text = append(text, "error"...)
		}
		p := listed.GetProblem()
		for _, cell := range [...]string{p.GetReason(), p.GetFile()} {
			text = c.style.appendText(append(text, separator), cell)
		}
		if text = append(text, separator); p.GetRow() > 0 {
			text = strconv.AppendInt(text, p.GetRow(), 10)
		}
		for _, cell := range [...]string{listed.GetContractId(), p.GetColumn(), p.GetValue(), p.GetMessage(), p.GetRemedy()} {
			text = c.style.appendText(append(text, separator), cell)
		}
		text = append(text, lineEnd...)
	}
	c.buffer = text
	_, err := c.to.Write(text)
	return err
}
