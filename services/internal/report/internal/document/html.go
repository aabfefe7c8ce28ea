package document

import (
	"bufio"
	"crypto/sha256"
	_ "embed" // for the page and its style sheet
	"encoding/base64"
	"html/template"
	"io"
	"sync"
)

var (
	//go:embed page.gohtml
	pageSource string
	//go:embed page.css
	styleSheet string
)

var page = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"say":  func(l Language, ru, en string) string { return T(ru, en).In(l) },
		"next": func(i int) int { return i + 1 },
	}).Parse(pageSource))
})

// Policy returns the page's content security policy: its own style sheet, no scripts and no requests.
func Policy() string {
	sum := sha256.Sum256([]byte(styleSheet))
	return "default-src 'none'; style-src 'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) +
		"'; img-src data:; base-uri 'none'; form-action 'none'"
}

// WriteHTML writes one self-contained page. A bilingual page has a switch, and prints the language shown.
func (d *Document) WriteHTML(w io.Writer, l Language) error {
	buffered := bufio.NewWriter(w)
	if err := page().Execute(buffered, struct {
		*Document
		Languages []Language
		Policy    string
		Style     template.CSS
	}{d, l.each(), Policy(), template.CSS(styleSheet)}); err != nil {
		return err
	}
	return buffered.Flush()
}
