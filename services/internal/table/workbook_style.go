package table

import (
	"encoding/xml"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"
)

// numberStyle is the part of a cell's number format that changes what the number means.
type numberStyle struct {
	date, percent bool
	// digits is the width to which zeros pad a whole number, as in the format 000000.
	digits int
}

func (w *workbook) readStyles(name string) error {
	custom := map[string]numberStyle{}
	var section string
	return w.eachElement(name, func(_ *part, e xml.StartElement) error {
		switch id := attribute(e, "numFmtId"); e.Name.Local {
		case "numFmts", "cellStyleXfs", "cellXfs", "dxfs":
			section = e.Name.Local
		case "numFmt":
			if section == "numFmts" && len(id) < 10 {
				custom[id] = styleOf(attribute(e, "formatCode"))
			}
		case "xf":
			if section == "cellXfs" {
				style, isCustom := custom[id]
				if !isCustom {
					style = builtInStyle(id)
				}
				w.styles = append(w.styles, style)
			}
		}
		if len(w.styles)+len(custom) > mostStyles {
			return pastLimit("FILE_TOO_LARGE", "the workbook has more than %d styles", mostStyles).Fix("export the table as CSV")
		}
		return nil
	})
}

// builtInStyle follows ECMA-376, part 1, 18.8.30.
func builtInStyle(id string) numberStyle {
	n, _ := strconv.Atoi(id)
	return numberStyle{date: n >= 14 && n <= 22 || n >= 27 && n <= 36 || n >= 45 && n <= 47 || n >= 50 && n <= 58, percent: n == 9 || n == 10}
}

// literalInFormat matches what a number format only shows: quoted and escaped text, padding, colours and locales.
var literalInFormat = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|(?i)general|основной`)

func styleOf(format string) numberStyle {
	format, _, _ = strings.Cut(strings.ToLower(literalInFormat.ReplaceAllString(format, "")), ";")
	style := numberStyle{date: strings.ContainsAny(format, "dmyhs"), percent: strings.Contains(format, "%")}
	if strings.Trim(format, "0- ") == "" {
		style.digits = min(strings.Count(format, "0"), longestNumber)
	}
	return style
}

func (w *workbook) writeNumber(to *typedText, value float64, style numberStyle) {
	const lastDay, secondsInDay = 2958465, 24 * 60 * 60
	switch {
	case style.date && value >= 0 && value < 1 && w.dayZero == dayZero1900:
		to.writeText(time.Unix(int64(math.Round(value*secondsInDay)), 0).UTC().AppendFormat(nil, time.TimeOnly))
	case style.date && math.Abs(value) <= lastDay:
		if w.dayZero == dayZero1900 && value > 0 && value < 60 {
			// Excel counts a 29 February 1900.
			value++
		}
		to.writeTime(time.Unix(w.dayZero.Time().Unix()+int64(math.Round(value*secondsInDay)), 0))
	case style.percent && math.Abs(value) < 1e15:
		to.writeNumber(decimal.NewFromFloat(value).Shift(2).String() + "%")
	case style.digits > 1 && value >= 0 && value < 1e15 && value == math.Trunc(value):
		digits := strconv.FormatInt(int64(value), 10)
		to.writeNumber(strings.Repeat("0", max(style.digits-len(digits), 0)) + digits)
	default:
		to.writeFloat(value, 64)
	}
}
