package table

import (
	"errors"
	"strconv"

	"github.com/npfval/npfval/pkg/fault"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
)

// OptionsFromProto checks a request's options, which may be nil. It leaves out the mapping, which is the register's.
func OptionsFromProto(message *registerv1.ReadOptions) (Options, error) {
	options := Options{Sheet: message.GetSheet(), Encoding: message.GetEncoding(), BirthYearsFrom: int(message.GetBirthYearsFrom())}
	_, err := namedCharset(options.Encoding)
	faults := []error{err}
	refuse := func(field, value, remedy string) {
		faults = append(faults, fault.Invalid("INVALID_OPTION", "is not a value of this option").Field(field, value).Fix("%s", remedy))
	}
	switch delimiter := message.GetDelimiter(); delimiter {
	case "":
	case "tab", "\t", `\t`:
		options.Delimiter = '\t'
	case ",", ";", "|":
		options.Delimiter = delimiter[0]
	default:
		refuse("delimiter", delimiter, "write a comma, a semicolon, a vertical bar or the word tab")
	}
	switch order := message.GetDateOrder(); order {
	case registerv1.DateOrder_DATE_ORDER_UNSPECIFIED:
	case registerv1.DateOrder_DATE_ORDER_DAY_FIRST:
		options.DateOrder = DayFirst
	case registerv1.DateOrder_DATE_ORDER_MONTH_FIRST:
		options.DateOrder = MonthFirst
	default:
		refuse("date_order", order.String(), "set one of the values that the API lists")
	}
	switch mark := message.GetDecimalMark(); mark {
	case registerv1.DecimalMark_DECIMAL_MARK_UNSPECIFIED:
	case registerv1.DecimalMark_DECIMAL_MARK_POINT:
		options.DecimalMark = '.'
	case registerv1.DecimalMark_DECIMAL_MARK_COMMA:
		options.DecimalMark = ','
	default:
		refuse("decimal_mark", mark.String(), "set one of the values that the API lists")
	}
	if year := options.BirthYearsFrom; year != 0 && (year < 1850 || year > 2100) {
		refuse("birth_years_from", strconv.Itoa(year), "write a year with four digits, such as 1925")
	}
	return options, errors.Join(faults...)
}
