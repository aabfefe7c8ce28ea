package marketfile

import (
	"encoding/xml"
	"regexp"
	"strconv"
	"strings"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/curve/internal/series"
)

// firstPublished is the first day of each tenor that the Treasury has added, by its months.
var firstPublished = map[float64]calendar.Date{
	1:   calendar.MustParse("2001-07-31"),
	1.5: calendar.MustParse("2025-02-18"),
	2:   calendar.MustParse("2018-10-16"),
	4:   calendar.MustParse("2022-10-19"),
}

// checkTreasuryTenor refuses a value in a column that did not exist on its day: the mark of rows pasted under a later year's header.
func checkTreasuryTenor(date calendar.Date, years float64, place fault.Place) error {
	if first := firstPublished[12*years]; date < first {
		return shifted("is dated %s, and the Treasury first published this tenor on %s, so the row's columns have shifted", date, first).At(place)
	}
	return nil
}

type treasuryFeed struct {
	Title string `xml:"title"`
	Links []struct {
		Relation string `xml:"rel,attr"`
	} `xml:"link"`
	Entries []struct {
		Properties struct {
			Fields []treasuryField `xml:",any"`
		} `xml:"content>properties"`
	} `xml:"entry"`
}

type treasuryField struct {
	XMLName xml.Name
	Text    string `xml:",chardata"`
}

// treasuryElement matches BC_1MONTH, BC_1_5MONTH and BC_30YEAR, and not BC_30YEARDISPLAY.
var treasuryElement = regexp.MustCompile(`^BC_(\d+(?:_\d+)?)(MONTH|YEAR)$`)

func (r *reader) readTreasuryFeed(text []byte) error {
	var feed treasuryFeed
	if err := newXMLDecoder(text).Decode(&feed); err != nil {
		return err
	}
	switch title := strings.TrimSpace(feed.Title); {
	case strings.Contains(title, "BillRate"):
		return fault.Invalid("BILL_RATES", "holds the Treasury's bill rates, and not its yield curve").Fix("download data=daily_treasury_yield_curve")
	case title != "DailyTreasuryYieldCurveRateData":
		return notACurve("is a feed of %q, and not of the Treasury's yield curve", title).Fix("download data=daily_treasury_yield_curve")
	}
	if err := r.recognise(TreasuryXML); err != nil {
		return err
	}
	for _, link := range feed.Links {
		r.partial = r.partial || link.Relation == "next"
	}
	for _, entry := range feed.Entries {
		if err := r.readTreasuryEntry(entry.Properties.Fields); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readTreasuryEntry(fields []treasuryField) error {
	var day string
	for _, field := range fields {
		if field.XMLName.Local == "NEW_DATE" {
			day = strings.TrimSpace(field.Text)
		}
	}
	date, err := calendar.Parse(strings.TrimSuffix(day, "T00:00:00"))
	if err != nil {
		return badValue("INVALID_DATE", "a date", "NEW_DATE", day)
	}
	for _, field := range fields {
		parts, value := treasuryElement.FindStringSubmatch(field.XMLName.Local), strings.TrimSpace(field.Text)
		if parts == nil || value == "" {
			continue
		}
		years, yearsErr := strconv.ParseFloat(strings.Replace(parts[1], "_", ".", 1), 64)
		percent, err := strconv.ParseFloat(value, 64)
		if err != nil || yearsErr != nil {
			return badValue("INVALID_NUMBER", "a number", field.XMLName.Local+" of "+date.String(), value)
		}
		if parts[2] == "MONTH" {
			years /= 12
		}
		if err := r.quote(series.CurveKey(currency.USD), 0, series.Value{Date: date, Years: years}, percent); err != nil {
			return err
		}
	}
	return nil
}
