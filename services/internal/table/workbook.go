package table

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/npfval/npfval/pkg/calendar"
)

// The limits of the parts of a workbook that are held in memory.
const (
	largestSharedText = 512 << 20
	mostSharedTexts   = 32 << 20
	mostStyles        = 1 << 17
	mostSheets        = 256
)

// workbook is what the sheets of an xlsx file share. excelize's row iterator tells neither a cell's type nor its number format,
// without which a date, a percentage and an identifier's leading zeros are lost, and its other calls hold a whole sheet in memory
// (BenchmarkWorkbook). So the few parts that hold values are read here, as a stream.
type workbook struct {
	content *content
	dayZero calendar.Date
	// sharedText holds the shared strings one after another, and sharedEnds where each ends.
	sharedText []byte
	sharedEnds []uint32
	styles     []numberStyle
}

var (
	dayZero1900 = calendar.MustParse("1899-12-30")
	dayZero1904 = calendar.MustParse("1904-01-01")
)

func (c *content) openWorkbook() ([]sheet, error) {
	w := &workbook{content: c, dayZero: dayZero1900}
	targets := map[string]string{}
	sharedPart, stylesPart := "xl/sharedstrings.xml", "xl/styles.xml"
	err := w.eachElement("xl/_rels/workbook.xml.rels", func(_ *part, e xml.StartElement) error {
		target := attribute(e, "Target")
		if !strings.HasPrefix(target, "/") {
			target = path.Join("xl", target)
		}
		switch path.Base(attribute(e, "Type")) {
		case "worksheet":
			targets[attribute(e, "Id")] = partName(target)
		case "sharedStrings":
			sharedPart = partName(target)
		case "styles":
			stylesPart = partName(target)
		}
		return checkSheetCount(len(targets))
	})
	if err != nil {
		return nil, err
	}
	var sheets []sheet
	err = w.eachElement("xl/workbook.xml", func(_ *part, e xml.StartElement) error {
		if flag := attribute(e, "date1904"); e.Name.Local == "workbookPr" && (flag == "1" || flag == "true") {
			w.dayZero = dayZero1904
		}
		if target, ok := targets[attribute(e, "id")]; ok && e.Name.Local == "sheet" {
			name, state := attribute(e, "name"), attribute(e, "state")
			sheets = append(sheets, sheet{name, state != "" && state != "visible", func() (*stream, error) { return w.openSheet(name, target) }})
		}
		return checkSheetCount(len(sheets))
	})
	if err == nil {
		err = ignoreMissing(w.readSharedTexts(sharedPart))
	}
	if err == nil {
		err = ignoreMissing(w.readStyles(stylesPart))
	}
	return sheets, err
}

func checkSheetCount(sheets int) error {
	if sheets > mostSheets {
		return pastLimit("TOO_MANY_SHEETS", "the workbook has more than %d sheets", mostSheets).Fix("save the table as a file of its own")
	}
	return nil
}

var errMissingPart = errors.New("the workbook lacks one of its parts")

func ignoreMissing(err error) error {
	if errors.Is(err, errMissingPart) {
		return nil
	}
	return err
}

func (w *workbook) readSharedTexts(name string) error {
	return w.eachElement(name, func(p *part, e xml.StartElement) error {
		if e.Name.Local != "si" {
			return nil
		}
		text, err := p.richText("si")
		w.sharedText = append(w.sharedText, text...)
		w.sharedEnds = append(w.sharedEnds, uint32(len(w.sharedText)))
		if len(w.sharedText) > largestSharedText || len(w.sharedEnds) > mostSharedTexts {
			return pastLimit("FILE_TOO_LARGE", "the workbook holds more than %d MiB of text", largestSharedText>>20).Fix("export the table as CSV")
		}
		return err
	})
}

func (w *workbook) shared(index []byte) ([]byte, error) {
	i, err := strconv.Atoi(string(index))
	if err != nil || i < 0 || i >= len(w.sharedEnds) {
		return nil, errors.New("a cell refers to text that the workbook lacks")
	}
	if i == 0 {
		return w.sharedText[:w.sharedEnds[0]], nil
	}
	return w.sharedText[w.sharedEnds[i-1]:w.sharedEnds[i]], nil
}

// part reads one XML file of a workbook in bounded memory.
type part struct {
	decoder *xml.Decoder
	// budget is what the token being read may still take from the file.
	budget io.LimitedReader
	text   []byte
}

func (w *workbook) openPart(name string) (*part, error) {
	for _, member := range w.content.workbook.File {
		if partName(member.Name) == name {
			reader, err := member.Open()
			if err != nil {
				return nil, err
			}
			p := &part{budget: io.LimitedReader{R: w.content.bounded(reader)}}
			p.decoder = xml.NewDecoder(&p.budget)
			p.decoder.CharsetReader = func(label string, input io.Reader) (io.Reader, error) {
				named, err := htmlindex.Get(label)
				if err != nil {
					return nil, err
				}
				return named.NewDecoder().Reader(input), nil
			}
			return p, nil
		}
	}
	return nil, errMissingPart
}

func (p *part) next() (xml.Token, error) {
	p.budget.N = largestRow
	token, err := p.decoder.RawToken()
	if p.budget.N == 0 || len(p.text) > largestRow {
		return nil, rowTooLong()
	}
	return token, err
}

// within is next inside an element, where the part may not end.
func (p *part) within() (xml.Token, error) {
	token, err := p.next()
	if isEnd(err) {
		err = io.ErrUnexpectedEOF
	}
	return token, err
}

func (w *workbook) eachElement(name string, visit func(*part, xml.StartElement) error) error {
	p, err := w.openPart(name)
	for err == nil {
		var token xml.Token
		token, err = p.next()
		if element, ok := token.(xml.StartElement); ok {
			err = visit(p, element)
		}
	}
	if isEnd(err) {
		return nil
	}
	return err
}

// richText reads up to the end of an element, and returns the text of the t elements in it, without phonetic hints.
func (p *part) richText(element string) ([]byte, error) {
	p.text = p.text[:0]
	for inText, inHint := false, false; ; {
		token, err := p.within()
		if err != nil {
			return nil, err
		}
		switch t := token.(type) {
		case xml.StartElement:
			inText, inHint = t.Name.Local == "t", inHint || t.Name.Local == "rPh"
		case xml.CharData:
			if inText && !inHint {
				p.text = append(p.text, t...)
			}
		case xml.EndElement:
			if t.Name.Local == element {
				return unescape(p.text), nil
			}
			inText, inHint = false, inHint && t.Name.Local != "rPh"
		}
	}
}

var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// unescape restores the characters that a workbook writes as _x000D_.
func unescape(text []byte) []byte {
	if !bytes.Contains(text, []byte("_x")) {
		return text
	}
	return escapedCharacter.ReplaceAllFunc(text, func(escape []byte) []byte {
		code, _ := strconv.ParseUint(string(escape[2:6]), 16, 16)
		return []byte(string(rune(code)))
	})
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
