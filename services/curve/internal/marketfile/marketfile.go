// Package marketfile reads the publishers' files of curves and exchange rates. A format is told from the content alone.
package marketfile

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"strings"
	"unicode"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/curve/internal/series"
	"github.com/npfval/npfval/services/internal/table"
	"github.com/npfval/npfval/services/internal/wire"
)

// Format names a file's layout. The names are stored, and enter the hash of a snapshot.
type Format string

// The formats.
const (
	Plain            Format = "plain"
	MOEXArchive      Format = "moex-archive"
	MOEXJSON         Format = "moex-iss"
	CBRYields        Format = "cbr-yields"
	ChinaBondJSON    Format = "chinabond-json"
	ChinaBondDay     Format = "chinabond-day"
	ChinaBondHistory Format = "chinabond-history"
	ChinaBondYear    Format = "chinabond-year"
	TreasuryCSV      Format = "treasury-csv"
	TreasuryXML      Format = "treasury-xml"
	PlainExchange    Format = "plain-fx"
	CBRDaily         Format = "cbr-fx-daily"
	CBRRange         Format = "cbr-fx-range"
)

// curveOwners says whose curve each publisher's format holds.
var curveOwners = map[Format]currency.Code{
	MOEXArchive: currency.RUB, MOEXJSON: currency.RUB, CBRYields: currency.RUB,
	ChinaBondJSON: currency.CNY, ChinaBondDay: currency.CNY, ChinaBondHistory: currency.CNY, ChinaBondYear: currency.CNY,
	TreasuryCSV: currency.USD, TreasuryXML: currency.USD,
}

// ReasonEmpty is the fault of a sound file that has no values, such as the reply for a holiday.
const ReasonEmpty fault.Reason = "NO_VALUES"

// Claim is what the user says of a curve file.
type Claim struct {
	// Currency is RUB, CNY or USD.
	Currency currency.Code
	// Format, if set, is the only one that is accepted.
	Format Format
	// Date is the day of a file that has none inside.
	Date calendar.Date

	AllowYieldsToMaturity, AllowImplausible bool
}

// Curve reads a curve's history. The whole file is read, or none of it.
func Curve(name string, content []byte, claim Claim) (series.File, error) {
	r := newReader(name, content, claim)
	file, err := r.finish(r.readCurve())
	if err != nil {
		return series.File{}, err
	}
	if err := r.vet(file); err != nil {
		return series.File{}, r.explain(err)
	}
	return file, nil
}

func (r *reader) readCurve() error {
	text, err := r.text()
	switch {
	case err != nil:
		return err
	case bytes.HasPrefix(text, []byte("{")):
		return r.readISS(text)
	case bytes.HasPrefix(text, []byte("[")):
		return r.readChinaBondReply(text)
	case !bytes.HasPrefix(text, []byte("<")):
		return r.readTable(r.content)
	}
	switch rootElement(text) {
	case "feed":
		return r.readTreasuryFeed(text)
	case "ValCurs":
		return notACurve("holds the Bank of Russia's exchange rates, and no curve").Fix("give it with --fx")
	}
	return r.readPage(text)
}

// ExchangeRates reads official rouble rates. The whole file is read, or none of it.
func ExchangeRates(name string, content []byte) (series.File, error) {
	r := newReader(name, content, Claim{})
	return r.finish(r.readExchangeRates())
}

func (r *reader) readExchangeRates() error {
	text, err := r.text()
	switch {
	case err != nil:
		return err
	case !bytes.HasPrefix(text, []byte("<")):
		return r.readExchangeTable()
	case rootElement(text) == "ValCurs":
		return r.readCBRRates(text)
	}
	return errorPage(text, "the Bank of Russia's exchange rates")
}

// reader gathers the values of one file.
type reader struct {
	name    string
	content []byte
	claim   Claim
	origin  *series.Origin
	entries map[series.Key][]entry
	partial bool
}

func newReader(name string, content []byte, claim Claim) *reader {
	const longestName = 200
	name = cmp.Or(name, "unnamed file")
	base := []rune(wire.Text(name[strings.LastIndexAny(name, `/\`)+1:]))
	label := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, string(base[:min(len(base), longestName)]))
	hash := sha256.Sum256(content)
	return &reader{
		name: name, content: content, claim: claim, entries: map[series.Key][]entry{},
		origin: &series.Origin{Source: curve.Source{Name: label, SHA256: hex.EncodeToString(hash[:])}},
	}
}

// text returns the file unpacked, in UTF-8 and without leading space, or nothing for a workbook.
func (r *reader) text() ([]byte, error) {
	text, err := table.ReadText(table.FromBytes(r.name, r.content), table.Options{})
	return bytes.TrimSpace(text), err
}

// recognise records the format, and refuses one that does not fit what the user said.
func (r *reader) recognise(format Format) error {
	r.origin.Format = string(format)
	if owner, known := curveOwners[format]; known && owner != r.claim.Currency {
		return fault.Invalid("WRONG_CURRENCY", "is the %s curve (format %s), and was given for %s", owner, format, r.claim.Currency).
			Fix("give it for %s, and give %s its own curve", owner, r.claim.Currency)
	}
	if r.claim.Format != "" && format != r.claim.Format {
		return notACurve("is in the format %s, where %s was expected", format, r.claim.Format).Fix("check the address that it came from")
	}
	if !r.claim.Date.IsZero() && format != ChinaBondDay {
		return fault.Invalid("NEEDLESS_DATE", "has dates of its own").Fix("give a date only for ChinaBond's one-day download")
	}
	return nil
}

// ownRemedies replace those of the table reader that name flags which apply to registers only.
var ownRemedies = map[fault.Reason]string{
	"AMBIGUOUS_DATE":   "write the dates as YYYY-MM-DD or DD.MM.YYYY",
	"AMBIGUOUS_NUMBER": "write it with a decimal point and no sign between thousands",
}

// explain makes every error a fault that names the file.
func (r *reader) explain(err error) error {
	faults := fault.All(err)
	if len(faults) == 0 {
		faults = append(faults, damaged(err))
	}
	var placed []error
	for _, f := range faults {
		if remedy, ok := ownRemedies[f.Reason]; ok {
			f = f.Fix("%s", remedy)
		} else if strings.Contains(f.Remedy, "--encoding") || strings.Contains(f.Remedy, "--sheet") || strings.Contains(f.Remedy, "mapping") {
			f = f.Fix("save it as one table in UTF-8, with the usual headings")
		}
		placed = append(placed, f.At(fault.Place{File: r.name}))
	}
	return errors.Join(placed...)
}

func damaged(err error) *fault.Error {
	return fault.Invalid("DAMAGED_FILE", "is cut short or damaged: %v", err).Fix("download it again")
}

func notACurve(format string, args ...any) *fault.Error {
	return fault.Invalid("NOT_A_CURVE", format, args...)
}
