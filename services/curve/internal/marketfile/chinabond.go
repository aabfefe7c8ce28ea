package marketfile

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/services/curve/internal/series"
)

// ChinaBond's words.
const (
	governmentCurve       = "中债国债收益率曲线"
	chinaBondTenorHeading = "标准期限(年)"
	chinaBondRateHeading  = "收益率(%)"
	spotWord              = "即期"
	maturityWord          = "到期"
	forwardWord           = "远期"
)

var (
	curveNameHeadings = []string{"曲线名称", "yield curve name"}
	chinaSpot         = series.Key{Currency: currency.CNY, Yield: curve.YieldSpot}
	chinaMaturity     = series.Key{Currency: currency.CNY, Yield: curve.YieldToMaturity}
)

// otherCurves lists the curves that were passed over in a file: corporate ones, and forwards.
type otherCurves []string

// choose returns the series of a curve's name, and false for any but the government's spot rates and yields to maturity.
// A name that does not say "spot" is that of yields to maturity.
func (o *otherCurves) choose(name string) (series.Key, bool) {
	lower := strings.ToLower(strings.TrimSpace(name))
	government := strings.HasPrefix(lower, governmentCurve) || strings.HasPrefix(lower, "chinabond government bond yield curve")
	if !government || strings.Contains(lower, forwardWord) || strings.Contains(lower, "forward") {
		const mostNamed = 5
		if len(*o) < mostNamed && !slices.Contains(*o, name) {
			*o = append(*o, name)
		}
		return series.Key{}, false
	}
	if strings.Contains(lower, spotWord) || strings.Contains(lower, "spot") {
		return chinaSpot, true
	}
	return chinaMaturity, true
}

func (o *otherCurves) refuseUnless(found bool) error {
	if found || len(*o) == 0 {
		return nil
	}
	return notACurve("holds only %q, and not the government's spot curve", *o).Fix("download %s(%s)", governmentCurve, spotWord)
}

// readChinaBondReply reads the JSON of a search. Its pairs may be null, repeated or out of order.
func (r *reader) readChinaBondReply(text []byte) error {
	var curves []struct {
		Name   *string          `json:"ycDefName"`
		Date   string           `json:"worktime"`
		Points [][]*json.Number `json:"seriesData"`
	}
	err := json.Unmarshal(text, &curves)
	if _, otherShape := errors.AsType[*json.UnmarshalTypeError](err); otherShape || err == nil && len(curves) > 0 && curves[0].Name == nil {
		return errorPage(text, "a curve")
	} else if err != nil {
		return err
	}
	if err := r.recognise(ChinaBondJSON); err != nil {
		return err
	}
	var others otherCurves
	for _, c := range curves {
		if c.Name == nil {
			return badValue("NOT_A_CURVE", "a curve's name", "ycDefName", "")
		}
		key, wanted := others.choose(*c.Name)
		if !wanted || len(c.Points) == 0 {
			continue
		}
		date, err := calendar.Parse(strings.TrimSuffix(c.Date, " 00:00:00"))
		if err != nil {
			return badValue("INVALID_DATE", "a date", "worktime", c.Date)
		}
		for _, pair := range c.Points {
			if err := r.addPair(key, date, pair); err != nil {
				return err
			}
		}
	}
	return others.refuseUnless(len(r.entries) > 0)
}

func (r *reader) addPair(key series.Key, date calendar.Date, pair []*json.Number) error {
	if len(pair) == 0 || slices.Contains(pair, nil) {
		return nil
	}
	if len(pair) == 2 {
		years, yearsErr := pair[0].Float64()
		percent, percentErr := pair[1].Float64()
		if yearsErr == nil && percentErr == nil {
			return r.quote(key, 0, series.Value{Date: date, Years: years}, percent)
		}
	}
	return badValue("INVALID_NUMBER", "a pair of years and percent", "seriesData", pair[0].String())
}

// readChinaBondTerms reads a table with a row for each tenor: the yearly download of yields to maturity,
// or one day's spot rates, whose tenor and rate are in columns B and C.
func (r *reader) readChinaBondTerms(s *sheet) error {
	words := s.title + strings.Join(s.headings, " ")
	key, tenorColumn, rateColumn := chinaSpot, 1, 2
	if s.format == ChinaBondYear {
		key, tenorColumn, rateColumn = chinaMaturity, s.column(chinaBondTenorHeading), s.column(chinaBondRateHeading, "收益率")
	}
	switch {
	case rateColumn < 0:
		return notACurve("lacks the column %s", chinaBondRateHeading).Fix("download the file again")
	case strings.Contains(words, forwardWord):
		return notACurve("holds forward rates (%s)", forwardWord).Fix("download the spot curve (%s)", spotWord)
	case strings.Contains(words, maturityWord):
		key = chinaMaturity
	}
	if _, err := s.header.Float(tenorColumn); err == nil {
		return notACurve("has no header row").Fix("give the file as it was downloaded")
	}
	for _, row := range s.rows {
		v := series.Value{Date: r.claim.Date}
		var err error
		if s.format == ChinaBondYear {
			if v.Date, err = row.Date(s.date); err != nil {
				return s.cellFault(err, s.date)
			}
		}
		if v.Years, err = row.Float(tenorColumn); err != nil {
			return s.cellFault(err, tenorColumn)
		}
		if row.Empty(rateColumn) {
			continue
		}
		percent, err := row.Percent(rateColumn)
		if err == nil {
			err = r.quote(key, row.Number, v, percent)
		}
		if err != nil {
			return s.cellFault(err, rateColumn)
		}
	}
	return nil
}
