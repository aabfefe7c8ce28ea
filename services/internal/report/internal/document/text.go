// Package document is a report before it has a form: bilingual sections of text, typed tables and figures.
// It is written out as HTML or as a workbook, so the two never disagree.
package document

import (
	"fmt"
	"strings"
)

// Language chooses the wording and the way numbers and dates are written.
type Language uint8

// The values of Language.
const (
	Both Language = iota
	Russian
	English
)

// Code returns the language's BCP 47 tag. A bilingual document counts as Russian.
func (l Language) Code() string {
	if l == English {
		return "en"
	}
	return "ru"
}

func (l Language) each() []Language {
	if l == Both {
		return []Language{Russian, English}
	}
	return []Language{l}
}

// Text is one wording in both languages.
type Text struct{ RU, EN string }

// T pairs a Russian wording with its English one.
func T(ru, en string) Text { return Text{RU: ru, EN: en} }

// Same is text that is not translated, such as a user's own.
func Same(text string) Text { return Text{RU: text, EN: text} }

// IsZero reports whether there is no text.
func (t Text) IsZero() bool { return t == Text{} }

// In returns the wording of one language; for Both, the two on lines of their own.
func (t Text) In(l Language) string {
	switch {
	case l == English:
		return t.EN
	case l == Russian || t.RU == t.EN:
		return t.RU
	}
	return t.RU + "\n" + t.EN
}

// With fills each %s with a cell, written as that language writes it.
func (t Text) With(cells ...Cell) Text {
	fill := func(l Language) string {
		values := make([]any, len(cells))
		for i, cell := range cells {
			values[i] = cell.In(l)
		}
		return fmt.Sprintf(t.In(l), values...)
	}
	return T(fill(Russian), fill(English))
}

// Join puts a separator between the texts that are not empty.
func Join(separator string, texts ...Text) Text {
	var ru, en []string
	for _, text := range texts {
		if !text.IsZero() {
			ru, en = append(ru, text.RU), append(en, text.EN)
		}
	}
	return T(strings.Join(ru, separator), strings.Join(en, separator))
}
