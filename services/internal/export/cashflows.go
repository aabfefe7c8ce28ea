package export

import (
	"bufio"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/internal/wire"
)

// WriteCashflows writes the flows by month, category, kind and currency as CSV.
func WriteCashflows(w io.Writer, outcome *aggregationv1.Outcome, style Style) error {
	valuation, err := wire.Date("result.date", outcome.GetResult().GetDate())
	if err != nil {
		return err
	}
	timeline := calendar.NewTimeline(valuation)
	separator, _, lineEnd := style.marks()
	buffered := bufio.NewWriterSize(w, 1<<16)
	row := style.header([]string{
		"period", "period_start", "period_end", "category", "kind", "currency", "expected_amount", "expected_roubles", "present_value",
	})
	for flow := range wire.MonthlyFlows(outcome.GetMonthlyFlows()) {
		if _, err := buffered.Write(row); err != nil {
			return err
		}
		row = strconv.AppendInt(row[:0], int64(flow.Period), 10)
		for _, date := range []calendar.Date{timeline.PeriodStart(flow.Period), timeline.PeriodEnd(flow.Period)} {
			row = style.appendDate(append(row, separator), date)
		}
		for _, text := range []string{category.Category(flow.GetCategory()).String(), cashflow.Kind(flow.GetKind()).String(), flow.GetCurrency()} {
			row = style.appendText(append(row, separator), text)
		}
		for _, amount := range []string{flow.ExpectedAmount, flow.ExpectedRoubles, flow.PresentValue} {
			row = style.appendDecimal(append(row, separator), amount)
		}
		row = append(row, lineEnd...)
	}
	if _, err := buffered.Write(row); err != nil {
		return err
	}
	return buffered.Flush()
}

func (s Style) appendDate(dst []byte, date calendar.Date) []byte {
	if s == RussianExcel {
		return date.Time().AppendFormat(dst, "02.01.2006")
	}
	return date.Time().AppendFormat(dst, time.DateOnly)
}

// appendDecimal keeps anything but a decimal as text, since flows can come from a file.
func (s Style) appendDecimal(dst []byte, text string) []byte {
	if strings.Trim(strings.TrimPrefix(text, "-"), "0123456789.") != "" {
		return s.appendText(dst, text)
	}
	_, point, _ := s.marks()
	return append(dst, strings.Replace(text, ".", string(point), 1)...)
}
