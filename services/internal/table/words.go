package table

import (
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	iso "golang.org/x/text/currency"

	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/mortality"
)

// Fold returns the form in which headings and codes are compared: in lower case, with е for ё,
// and without spaces and punctuation. Signs of percent and currency are kept.
func Fold(text string) string { return string(appendFolded(nil, []byte(text))) }

func appendFolded(to, text []byte) []byte {
	for _, r := range string(text) {
		switch r = unicode.ToLower(r); {
		case r == 'ё':
			to = append(to, "е"...)
		case unicode.IsLetter(r) || unicode.IsDigit(r) || r == '%' || unicode.Is(unicode.Sc, r):
			to = utf8.AppendRune(to, r)
		}
	}
	return to
}

// Words are the spellings of an enumeration's values.
type Words[T comparable] struct {
	folded map[string]T
	// usual holds the spellings as programs write them, by usualSlot, so that most cells need no folding and no map.
	usual   [256][]spelling[T]
	unknown *fault.Error
}

type spelling[T any] struct {
	text  string
	value T
}

func usualSlot[S string | []byte](text S) uint8 { return uint8(len(text))*31 + text[len(text)-1] }

// NewWords lists the spellings of each value. A message offers the first of each; noun completes "is not …".
func NewWords[T comparable](noun string, spellings map[T][]string) *Words[T] {
	w := &Words[T]{folded: map[string]T{}}
	offered := map[string]bool{}
	for value, texts := range spellings {
		offered[texts[0]] = true
		for _, text := range texts {
			w.folded[Fold(text)] = value
			_, first := utf8.DecodeRuneInString(text)
			for _, form := range slices.Compact([]string{text, strings.ToUpper(text[:first]) + text[first:], strings.ToUpper(text)}) {
				w.usual[usualSlot(form)] = append(w.usual[usualSlot(form)], spelling[T]{form, value})
			}
		}
	}
	w.unknown = fault.Invalid("UNKNOWN_CODE", "is not %s", noun).Fix("write one of: %s", strings.Join(slices.Sorted(maps.Keys(offered)), ", "))
	return w
}

// Find returns the value that a text spells.
func (w *Words[T]) Find(text []byte) (value T, ok bool) {
	if len(text) == 0 {
		return value, false
	}
	for _, usual := range w.usual[usualSlot(text)] {
		if usual.text == string(text) {
			return usual.value, true
		}
	}
	// Folding would turn -1 and 0.1 into codes.
	if !isDigit(text[len(text)-1]) {
		var buffer [128]byte
		value, ok = w.folded[string(appendFolded(buffer[:0], text))]
	}
	return value, ok
}

// Parse returns the value that a cell spells.
func (w *Words[T]) Parse(r *Row, i int) (T, error) {
	value, ok := w.Find(r.Bytes(i))
	if !ok {
		return value, r.refuse(i, w.unknown)
	}
	return value, nil
}

// Sexes spells the sexes. It has no digits, because funds number them either way.
var Sexes = NewWords("a sex", map[mortality.Sex][]string{
	mortality.Male:   {"male", "m", "man", "men", "males", "м", "муж", "мужской", "мужчина", "мужчины"},
	mortality.Female: {"female", "f", "woman", "women", "females", "ж", "жен", "женский", "женщина", "женщины"},
})

var truths = NewWords("yes or no", map[bool][]string{
	true:  {"true", "t", "yes", "y", "1", "1.0", "да", "д", "истина"},
	false: {"false", "f", "no", "n", "0", "0.0", "нет", "н", "ложь"},
})

var currencies = NewWords("a currency", map[currency.Code][]string{
	currency.RUB: {"RUB", "RUR", "643", "810", "₽", "руб", "рубль", "рубли", "российский рубль"},
	currency.USD: {"USD", "840", "доллар США"},
	currency.CNY: {"CNY", "RMB", "156", "юань", "китайский юань"},
	"EUR":        {"EUR", "978", "евро"},
	"GBP":        {"GBP", "826"},
	"CHF":        {"CHF", "756"},
	"JPY":        {"JPY", "392"},
	"HKD":        {"HKD", "344"},
})

var errNotCurrency = fault.Invalid("INVALID_CURRENCY", "is not a currency").Fix("write its three-letter ISO code, such as RUB")

// Sex parses male or female, in English or Russian.
func (r *Row) Sex(i int) (mortality.Sex, error) { return Sexes.Parse(r, i) }

// Bool parses yes or no, in English or Russian.
func (r *Row) Bool(i int) (bool, error) { return truths.Parse(r, i) }

// Currency parses an ISO 4217 letter code in any case, or the number or Russian name of a common currency.
func (r *Row) Currency(i int) (currency.Code, error) {
	if code, ok := currencies.Find(r.Bytes(i)); ok {
		return code, nil
	}
	unit, err := iso.ParseISO(r.Text(i))
	if err != nil || unit == iso.XXX {
		return "", r.refuse(i, errNotCurrency)
	}
	return currency.Code(unit.String()), nil
}
