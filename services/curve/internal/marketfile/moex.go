package marketfile

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/curve/internal/series"
)

// moexTenors are those of the published table, in years.
var moexTenors = []float64{0.25, 0.5, 0.75, 1, 2, 3, 5, 7, 10, 15, 20, 30}

var parameterNames = [...]string{"B1", "B2", "B3", "T1", "G1", "G2", "G3", "G4", "G5", "G6", "G7", "G8", "G9"}

// parameters describe MOEX's curve, in the order of parameterNames. T1 is in years and the rest in basis points.
type parameters [len(parameterNames)]float64

// percent returns the yield at t years, rounded to 0.01 as in the published table:
//
//	G(t)  = B1 + (B2 + B3)(T1/t)(1 − e^(−t/T1)) − B3·e^(−t/T1) + Σ Gi·e^(−(t − a_i)²/b_i²)
//	yield = e^(G(t)/10000) − 1,  with a_1 = 0, b_1 = 0.6, a_(i+1) = a_i + b_i, b_(i+1) = 1.6·b_i
func (p *parameters) percent(t float64) float64 {
	b1, b2, b3, t1 := p[0], p[1], p[2], p[3]
	decay := math.Exp(-t / t1)
	g := b1 + (b2+b3)*(t1/t)*(1-decay) - b3*decay
	centre, width := 0.0, 0.6
	for _, weight := range p[4:] {
		distance := (t - centre) / width
		g += weight * math.Exp(-distance*distance)
		centre, width = centre+width, 1.6*width
	}
	return math.Round(1e4*math.Expm1(g/1e4)) / 100
}

// moexDay is one row of parameters.
type moexDay struct {
	row        int64
	date       calendar.Date
	second     int32
	parameters parameters
}

var laterCloseFrom = calendar.MustParse("2025-07-04")

// closed reports whether the row was taken at the close. In the archive the last calculation of a day
// is at about 18:40, and from July 2025 at 18:50.
func (d *moexDay) closed() bool {
	const minute = 60
	closing := int32((18*60 + 49) * minute)
	if d.date < laterCloseFrom {
		closing = (18*60 + 30) * minute
	}
	return d.second == 0 || d.second >= closing
}

// addMOEX adds the yields of the rows. Only the newest day can be provisional: trading on any other is over.
func (r *reader) addMOEX(rows []moexDay) error {
	var newest calendar.Date
	for _, d := range rows {
		newest = max(newest, d.date)
	}
	for _, d := range rows {
		if !(d.parameters[3] > 0) {
			return fault.Invalid("INVALID_RATE", "T1 of %s is not above zero", d.date).At(fault.Place{Row: d.row}).Fix("download the file again")
		}
		for _, years := range moexTenors {
			v := series.Value{Date: d.date, Second: d.second, Years: years, Provisional: d.date == newest && !d.closed()}
			if err := r.quote(series.CurveKey(currency.RUB), d.row, v, d.parameters.percent(years)); err != nil {
				return err
			}
		}
	}
	return nil
}

var clock = regexp.MustCompile(`(?i)(?:^|[ T])([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?\s*([AP]M)?$`)

// secondOfDay reads 18:49:59, or the fraction of a day that a spreadsheet keeps for it. No time gives 0.
func secondOfDay(text string) (int32, *fault.Error) {
	const day = 24 * 60 * 60
	if parts := clock.FindStringSubmatch(text); parts != nil {
		var hms [3]int
		for i := range hms {
			hms[i], _ = strconv.Atoi(parts[i+1]) // Digits, or nothing.
		}
		if half := strings.ToUpper(parts[4]); half == "PM" {
			hms[0] = hms[0]%12 + 12
		} else if half == "AM" {
			hms[0] %= 12
		}
		return int32(3600*hms[0] + 60*hms[1] + hms[2]), nil
	}
	if share, err := strconv.ParseFloat(text, 64); err == nil && share >= 0 && share < 1 {
		return int32(math.Round(share * day)), nil
	} else if text == "" {
		return 0, nil
	}
	return 0, fault.Invalid("INVALID_TIME", "is not a time of day").Field("tradetime", text).Fix("write it as HH:MM:SS")
}

func missingParameter(name string) *fault.Error {
	return notACurve("lacks the column %s of MOEX's curve", name).Fix("download the file again, with all its columns")
}

func (r *reader) readMOEXArchive(s *sheet) error {
	var columns [len(parameterNames)]int
	for i, name := range parameterNames {
		if columns[i] = s.column(name); columns[i] < 0 {
			return missingParameter(name).At(fault.Place{Row: s.header.Number})
		}
	}
	timeColumn := s.column("tradetime")
	rows := make([]moexDay, 0, len(s.rows))
	for _, row := range s.rows {
		date, err := row.Date(s.date)
		if err != nil && isRemark(row) {
			continue
		} else if err != nil {
			return s.cellFault(err, s.date)
		}
		second, badTime := secondOfDay(row.Text(timeColumn))
		if badTime != nil {
			return badTime.At(fault.Place{Row: row.Number})
		}
		d := moexDay{row: row.Number, date: date, second: second}
		for i, column := range columns {
			if d.parameters[i], err = row.Float(column); err != nil {
				return s.cellFault(err, column)
			}
		}
		rows = append(rows, d)
	}
	return r.addMOEX(rows)
}

// issBlock is one table of an ISS reply.
type issBlock struct {
	Columns []string            `json:"columns"`
	Data    [][]json.RawMessage `json:"data"`
}

func (b *issBlock) column(name string) int {
	return slices.IndexFunc(b.Columns, func(column string) bool { return strings.EqualFold(column, name) })
}

// readISS reads the block of parameters. The block of yields is of no use, because it stops at 20 years.
func (r *reader) readISS(text []byte) error {
	var blocks map[string]json.RawMessage
	if err := json.Unmarshal(text, &blocks); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(blocks)) {
		var block issBlock
		if json.Unmarshal(blocks[name], &block) == nil && block.column("B1") >= 0 {
			if err := r.recognise(MOEXJSON); err != nil {
				return err
			}
			return r.readISSBlock(&block)
		}
	}
	if blocks["yearyields"] != nil {
		return notACurve("has MOEX's yields, which stop at 20 years, without the curve's parameters").Fix("download it with iss.only=params")
	}
	return errorPage(text, "a curve")
}

func (r *reader) readISSBlock(block *issBlock) error {
	for _, name := range append([]string{"tradedate", "tradetime"}, parameterNames[:]...) {
		if block.column(name) < 0 {
			return missingParameter(name)
		}
	}
	var rows []moexDay
	for n, cells := range block.Data {
		d := moexDay{row: int64(n + 1)}
		if len(cells) != len(block.Columns) {
			return damaged(fmt.Errorf("a row has %d values for %d columns", len(cells), len(block.Columns))).At(fault.Place{Row: d.row})
		}
		cell := func(name string) string { return strings.Trim(string(cells[block.column(name)]), `"`) }
		var err error
		if d.date, err = calendar.Parse(cell("tradedate")); err != nil {
			return badValue("INVALID_DATE", "a date", "tradedate", cell("tradedate")).At(fault.Place{Row: d.row})
		}
		var badTime *fault.Error
		if d.second, badTime = secondOfDay(cell("tradetime")); badTime != nil {
			return badTime.At(fault.Place{Row: d.row})
		}
		for i, name := range parameterNames {
			if d.parameters[i], err = strconv.ParseFloat(cell(name), 64); err != nil || math.IsInf(d.parameters[i], 0) {
				return badValue("INVALID_NUMBER", "a number", name, cell(name)).At(fault.Place{Row: d.row})
			}
		}
		rows = append(rows, d)
	}
	return r.addMOEX(rows)
}

// badValue is the fault of a field in a publisher's JSON or XML.
func badValue(reason fault.Reason, expected, field, value string) *fault.Error {
	return fault.Invalid(reason, "is missing or not %s", expected).Field(field, value).Fix("download the file again")
}
