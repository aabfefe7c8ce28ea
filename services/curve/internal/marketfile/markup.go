package marketfile

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"io"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/internal/table"
)

// newXMLDecoder reads text that is already UTF-8, whatever it declares: the Bank of Russia's has arrived in both.
// A stray byte can only spoil a name, which is not read, or a figure, which is then refused.
func newXMLDecoder(text []byte) *xml.Decoder {
	decoder := xml.NewDecoder(bytes.NewReader(bytes.ToValidUTF8(text, []byte("\uFFFD"))))
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	return decoder
}

// rootElement returns the name of the first element, or nothing if the text is not XML up to there.
func rootElement(text []byte) string {
	decoder := newXMLDecoder(text)
	for {
		token, err := decoder.Token()
		if err != nil {
			return ""
		}
		if start, ok := token.(xml.StartElement); ok {
			return start.Name.Local
		}
	}
}

// errorPage is the fault of markup or JSON that holds no data. It quotes the first words, which tend to say why.
func errorPage(text []byte, expected string) error {
	words := strings.Join(strings.Fields(string(text[:min(len(text), 400)])), " ")
	if bytes.HasPrefix(text, []byte("<")) {
		if page, err := html.Parse(bytes.NewReader(text)); err == nil {
			words = visibleText(page)
		}
	}
	return fault.Invalid("ERROR_PAGE", "is a page or an error saved in place of %s", expected).At(fault.Place{Value: words}).
		Fix("download the data again, and open the file to check it")
}

func visibleText(node *html.Node) string {
	var words []string
	for n := range node.Descendants() {
		if n.Type == html.TextNode && n.Parent.DataAtom != atom.Script && n.Parent.DataAtom != atom.Style {
			words = append(words, strings.Fields(n.Data)...)
		}
	}
	return strings.Join(words, " ")
}

// readPage reads the one table of a web page that has a date heading. Its rows are numbered within the table.
func (r *reader) readPage(text []byte) error {
	page, err := html.Parse(bytes.NewReader(text))
	if err != nil {
		return err
	}
	var found [][][]string
	for node := range page.Descendants() {
		if node.DataAtom != atom.Table {
			continue
		}
		if rows := tableRows(node); len(rows) > 0 && slices.ContainsFunc(slices.Concat(rows[:min(len(rows), 3)]...), isTenor) &&
			slices.ContainsFunc(slices.Concat(rows[:min(len(rows), 3)]...), isDateHeading) {
			found = append(found, rows)
		}
	}
	switch lower := bytes.ToLower(text); {
	case len(found) == 0:
		return errorPage(text, "a curve")
	case len(found) > 1:
		return notACurve("has %d tables of rates", len(found)).Fix("save the one that you mean as a file of its own")
	case bytes.Count(lower, []byte("</table")) < bytes.Count(lower, []byte("<table")):
		return damaged(io.ErrUnexpectedEOF)
	}
	var separated bytes.Buffer
	writer := csv.NewWriter(&separated)
	writer.Comma = '\t'
	if err := writer.WriteAll(found[0]); err != nil {
		return err
	}
	return r.readTable(separated.Bytes())
}

func isDateHeading(cell string) bool {
	return slices.ContainsFunc(dateHeadings, func(heading string) bool { return table.Fold(heading) == table.Fold(cell) })
}

// tableRows returns the cells of a table that holds no other table.
func tableRows(node *html.Node) [][]string {
	var rows [][]string
	for n := range node.Descendants() {
		switch {
		case n.DataAtom == atom.Table:
			return nil
		case n.DataAtom == atom.Tr:
			rows = append(rows, nil)
		case (n.DataAtom == atom.Td || n.DataAtom == atom.Th) && len(rows) > 0:
			rows[len(rows)-1] = append(rows[len(rows)-1], visibleText(n))
		}
	}
	return rows
}
