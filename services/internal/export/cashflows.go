package export

import (
	"bufio"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

// WriteCashflows writes the flows by month, category, kind and currency as CSV.
func WriteCashflows(w io.Writer, flows []*aggregationv1.MonthlyFlow, style Style) error {
	separator, _, lineEnd := style.marks()
	buffered := bufio.NewWriterSize(w, 1<<16)
	row := style.header([]string{
		"period", "period_start", "period_end", "category", "kind", "currency", "expected_amount", "expected_roubles", "present_value",
	})
	for _, flow := range flows {
		if _, err := buffered.Write(row); err != nil {
			return err
		}
		row = strconv.AppendInt(row[:0], int64(flow.GetPeriod()), 10)
		for _, date := range []string{flow.GetPeriodStart(), flow.GetPeriodEnd()} {
			row = style.appendDate(append(row, separator), date)
		}
		for _, text := range []string{category.Category(flow.GetCategory()).String(), cashflow.Kind(flow.GetKind()).String(), flow.GetCurrency()} {
			row = style.appendText(append(row, separator), text)
		}
		for _, amount := range []string{flow.GetExpectedAmount(), flow.GetExpectedRoubles(), flow.GetPresentValue()} {
			row = style.appendDecimal(append(row, separator), amount)
		}
		row = append(row, lineEnd...)
	}
	if _, err := buffered.Write(row); err != nil {
		return err
	}
	return buffered.Flush()
}

// appendDate takes YYYY-MM-DD. Flows can come from a file, so here and in appendDecimal anything else stays text.
func (s Style) appendDate(dst []byte, text string) []byte {
	if date, err := time.Parse(time.DateOnly, text); err == nil && s == RussianExcel {
		return date.AppendFormat(dst, "02.01.2006")
	}
	return s.appendText(dst, text)
}

func (s Style) appendDecimal(dst []byte, text string) []byte {
	if strings.Trim(strings.TrimPrefix(text, "-"), "0123456789.") != "" {
		return s.appendText(dst, text)
	}
	_, point, _ := s.marks()
	return append(dst, strings.Replace(text, ".", string(point), 1)...)
}
