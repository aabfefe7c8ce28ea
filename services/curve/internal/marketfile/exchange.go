package marketfile

import (
	"cmp"
	"errors"
	"math"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/curve/internal/series"
	"github.com/npfval/npfval/services/internal/table"
	"github.com/npfval/npfval/services/internal/wire"
)

// perUnit returns the roubles for one unit of a currency that is quoted per nominal units.
func perUnit(code currency.Code, roubles, nominal decimal.Decimal) (float64, *fault.Error) {
	const places, dearest = 30, 1e9
	if !nominal.IsPositive() || !nominal.IsInteger() {
		return 0, fault.Invalid("INVALID_RATE", "the nominal of %s, %s, is not a whole number above zero", code, nominal).Fix("correct it")
	}
	rate := roubles.DivRound(nominal, places).InexactFloat64()
	// None of these has ever been worth less than half a rouble.
	major := code == currency.USD || code == currency.CNY || code == "EUR" || code == "GBP" || code == "CHF"
	switch {
	case !(rate > 0 && rate < dearest), code == currency.RUB && rate != 1:
		return 0, fault.Invalid("INVALID_RATE", "is not a possible price of %s in roubles", code).Fix("give the roubles for one unit")
	case major && rate < 0.5:
		return 0, fault.Invalid("INVERTED_RATE", "looks like the price of a rouble in %s", code).Fix("give the roubles for one unit")
	}
	return rate, nil
}

func (r *reader) addExchangeRate(code currency.Code, row int64, date calendar.Date, rate float64) error {
	if code == currency.RUB {
		return nil
	}
	return r.add(series.ExchangeKey(code), row, series.Value{Date: date, Rate: rate})
}

const (
	dateColumn = iota
	currencyColumn
	rateColumn
	nominalColumn
)

var exchangeColumns = []table.Column{
	dateColumn:     {Name: "date", Aliases: []string{"дата", "data"}, Required: true},
	currencyColumn: {Name: "currency", Aliases: []string{"валюта", "код валюты", "букв. код", "charcode", "cdx"}, Required: true, Text: true},
	rateColumn:     {Name: "rate", Aliases: []string{"курс", "curs", "value"}, Required: true},
	nominalColumn:  {Name: "nominal", Aliases: []string{"номинал", "единиц", "units", "unit"}},
}

func (r *reader) readExchangeTable() error {
	r.origin.Format = string(PlainExchange)
	rates, err := table.Open(table.FromBytes(r.name, r.content), table.Options{}, exchangeColumns)
	if err != nil {
		return err
	}
	defer rates.Close()
	for row, err := range rates.Rows() {
		if err != nil {
			return err
		}
		date, dateErr := row.Date(dateColumn)
		code, codeErr := row.Currency(currencyColumn)
		roubles, rateErr := row.Decimal(rateColumn)
		nominal := decimal.NewFromInt(1)
		if rates.Has(nominalColumn) {
			nominal, err = row.Decimal(nominalColumn)
		}
		if err := errors.Join(dateErr, codeErr, rateErr, err); err != nil {
			return err
		}
		rate, problem := perUnit(code, roubles, nominal)
		if problem != nil {
			return problem.At(row.Place(rateColumn))
		}
		if err := r.addExchangeRate(code, row.Number, date, rate); err != nil {
			return err
		}
	}
	return nil
}

// cbrRates is both of the Bank of Russia's replies: every currency on one day, or one currency over a range.
type cbrRates struct {
	Date    string    `xml:"Date,attr"`
	ID      string    `xml:"ID,attr"`
	Message string    `xml:",chardata"`
	Day     []cbrRate `xml:"Valute"`
	Range   []cbrRate `xml:"Record"`
}

type cbrRate struct {
	Date    string `xml:"Date,attr"`
	ID      string `xml:"Id,attr"`
	Code    string `xml:"CharCode"`
	Nominal string `xml:"Nominal"`
	Value   string `xml:"Value"`
	PerUnit string `xml:"VunitRate"`
}

// cbrCodes name the currencies of a reply for a range, which has only the Bank's own ids.
var cbrCodes = map[string]currency.Code{
	"R01235": "USD", "R01375": "CNY", "R01239": "EUR", "R01035": "GBP", "R01775": "CHF", "R01820": "JPY", "R01200": "HKD",
	"R01335": "KZT", "R01090B": "BYN", "R01230": "AED", "R01270": "INR", "R01700J": "TRY", "R01350": "CAD", "R01010": "AUD",
}

func (r *reader) readCBRRates(text []byte) error {
	var reply cbrRates
	if err := newXMLDecoder(text).Decode(&reply); err != nil {
		return err
	}
	if len(reply.Day)+len(reply.Range) == 0 && (reply.Date == "" && reply.ID == "" || strings.TrimSpace(reply.Message) != "") {
		return errorPage(text, "the Bank of Russia's exchange rates")
	}
	r.origin.Format = string(CBRDaily)
	for _, rate := range reply.Day {
		code, err := currency.Parse(strings.TrimSpace(rate.Code))
		if err != nil {
			return badValue("INVALID_CURRENCY", "a currency code", "CharCode", rate.Code)
		}
		if err := r.addCBRRate(code, reply.Date, rate); err != nil {
			return err
		}
	}
	for _, rate := range reply.Range {
		r.origin.Format = string(CBRRange)
		id := strings.TrimSpace(cmp.Or(rate.ID, reply.ID))
		code, known := cbrCodes[id]
		if !known {
			return fault.Invalid("UNKNOWN_CURRENCY_ID", "is not among the Bank of Russia's ids that are known here").Field("Id", id).
				Fix("use the daily XML, which has letter codes, or a table of date, currency and rate")
		}
		if err := r.addCBRRate(code, rate.Date, rate); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) addCBRRate(code currency.Code, day string, given cbrRate) error {
	parsed, err := time.Parse("02.01.2006", strings.ReplaceAll(day, "/", "."))
	if err != nil || parsed.Year() < 1 {
		return badValue("INVALID_DATE", "a date", "Date", day)
	}
	date := calendar.FromTime(parsed)
	of := " of " + string(code) + " on " + date.String()
	number := func(field, text string) (decimal.Decimal, error) {
		value, err := wire.Decimal(field, strings.Replace(strings.TrimSpace(text), ",", ".", 1))
		if err != nil {
			return value, badValue("INVALID_NUMBER", "a number", field+of, text)
		}
		return value, nil
	}
	roubles, valueErr := number("Value", given.Value)
	nominal, nominalErr := number("Nominal", given.Nominal)
	if err := errors.Join(valueErr, nominalErr); err != nil {
		return err
	}
	rate, problem := perUnit(code, roubles, nominal)
	if problem != nil {
		return problem.Field("Value"+of, given.Value)
	}
	// VunitRate has only six digits, so it serves as a check.
	if stated, err := number("VunitRate", given.PerUnit); err == nil && math.Abs(stated.InexactFloat64()/rate-1) > 1e-4 {
		return fault.Invalid("CONFLICTING_VALUES", "is not Value divided by Nominal, which is %v", rate).Field("VunitRate"+of, given.PerUnit).
			Fix("download the file again")
	}
	return r.addExchangeRate(code, 0, date, rate)
}
