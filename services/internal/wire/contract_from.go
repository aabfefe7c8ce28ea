package wire

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"strconv"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/mortality"
)

// Contracts collects the rows of messages.
//
// Reading checks the message's form; whether a contract makes sense is for contract.Checker to say.
// A fault about one row has its position in Rows, counted from 1, in Place.Row.
type Contracts struct {
	Rows     []contract.Contract
	Segments []liability.Segment
}

// Reset drops the rows and keeps their memory.
func (c *Contracts) Reset() { c.Rows, c.Segments = c.Rows[:0], c.Segments[:0] }

// grow adds n rows, which read fills in.
func (c *Contracts) grow(n int, read func(added *Contracts) error) error {
	if n > MostBatchRows || n < 0 {
		return fault.Invalid("BATCH_TOO_LARGE", "a message holds %d contracts", n).Fix("send at most %d in each", MostBatchRows)
	}
	before := len(c.Rows)
	err := read(&Contracts{extend(&c.Rows, n), extend(&c.Segments, n)})
	if err != nil {
		c.Rows, c.Segments = c.Rows[:before], c.Segments[:before]
	}
	return AfterRows(err, int64(before))
}

func malformed(column, format string, args ...any) *fault.Error {
	return fault.Invalid("MALFORMED_BATCH", format, args...).Field(column, "")
}

// ReadBatch replaces the rows with those of a message. It is the inverse of ContractsToProto.
func (c *Contracts) ReadBatch(m *projectionv1.ContractBatch) error {
	c.Reset()
	return c.AddBatch(m)
}

// AddBatch adds the rows of a message, or none of them.
func (c *Contracts) AddBatch(m *projectionv1.ContractBatch) error {
	return c.grow(int(m.GetRowCount()), func(added *Contracts) error { return added.unpack(m) })
}

func (c *Contracts) unpack(m *projectionv1.ContractBatch) error {
	if err := c.readLabels(m); err != nil {
		return err
	}
	u := unpacker{rows: c.Rows}
	type row = *contract.Contract
	u.dates("birth_date", m.GetBirthDate(), func(r row, d calendar.Date) { r.BirthDate = d })
	u.dates("start_date", m.GetStartDate(), func(r row, d calendar.Date) { r.StartDate = d })
	u.dates("end_date", m.GetEndDate(), func(r row, d calendar.Date) { r.EndDate = d })
	u.dates("payout_end_date", m.GetPayoutEndDate(), func(r row, d calendar.Date) { r.PayoutEndDate = d })
	u.dates("certain_end_date", m.GetCertainEndDate(), func(r row, d calendar.Date) { r.CertainEndDate = d })
	u.dates("guarantee_start_date", m.GetGuaranteeStartDate(), func(r row, d calendar.Date) { r.GuaranteeStartDate = d })
	u.dates("planned_payout_date", m.GetPlannedPayoutDate(), func(r row, d calendar.Date) { r.PlannedPayoutDate = d })
	u.dates("due_date", m.GetDueDate(), func(r row, d calendar.Date) { r.DueDate = d })
	u.numbers("balance", m.GetBalance(), func(r row, v float64) { r.Balance = basis.Given(v) })
	u.numbers("accrued_income", m.GetAccruedIncome(), func(r row, v float64) { r.AccruedIncome = basis.Given(v) })
	u.numbers("pension", m.GetPension(), func(r row, v float64) { r.Pension = basis.Given(v) })
	u.numbers("guaranteed_amount", m.GetGuaranteedAmount(), func(r row, v float64) { r.GuaranteedAmount = basis.Given(v) })
	u.numbers("guaranteed_rate", m.GetGuaranteedRate(), func(r row, v float64) { r.GuaranteedRate = basis.Given(v) })
	u.numbers("contributions_paid", m.GetContributionsPaid(), func(r row, v float64) { r.ContributionsPaid = basis.Given(v) })
	u.numbers("arrears", m.GetArrears(), func(r row, v float64) { r.Arrears = v })
	u.numbers("contribution", m.GetContribution(), func(r row, v float64) { r.Contribution = v })
	u.numbers("reserved", m.GetReserved(), func(r row, v float64) { r.Reserved = v })
	return u.err
}

// readLabels starts every row afresh from the columns that have an element for each row.
func (c *Contracts) readLabels(m *projectionv1.ContractBatch) error {
	for _, column := range []struct {
		name   string
		length int
	}{
		{"scheme_indexes", len(m.GetSchemeIndexes())}, {"currency_indexes", len(m.GetCurrencyIndexes())}, {"segments", len(m.GetSegments())},
		{"stages", len(m.GetStages())}, {"sexes", len(m.GetSexes())}, {"payable_kinds", len(m.GetPayableKinds())},
		{"payments_per_year", len(m.GetPaymentsPerYear())}, {"reformed", len(m.GetReformed())},
	} {
		if column.length != 0 && column.length != len(c.Rows) {
			return malformed(column.name, "has %d elements for %d rows", column.length, len(c.Rows))
		}
	}
	schemes, currencies := m.GetSchemes(), []currency.Code{currency.RUB}
	for i, text := range m.GetCurrencies() {
		code, err := currency.Parse(text)
		if err != nil {
			return err
		}
		currencies = append(currencies[:i], code)
	}
	clear(c.Rows)
	for i := range c.Rows {
		scheme, code, reformed := int(orZero(m.SchemeIndexes, i)), int(orZero(m.CurrencyIndexes, i)), orZero(m.Reformed, i)
		switch place := (fault.Place{Row: int64(i + 1)}); {
		case uint(scheme) >= uint(len(schemes)):
			return malformed("scheme_indexes", "%d is not an index of schemes", scheme).At(place)
		case uint(code) >= uint(len(currencies)):
			return malformed("currency_indexes", "%d is not an index of currencies", code).At(place)
		case reformed > 1:
			return malformed("reformed", "%d is neither 0 nor 1", reformed).At(place)
		}
		r := &c.Rows[i]
		r.Scheme, r.Currency, r.Reformed = basis.SchemeName(schemes[scheme]), currencies[code], reformed == 1
		r.Stage, r.Sex = category.Stage(orZero(m.Stages, i)), mortality.Sex(orZero(m.Sexes, i))
		r.PayableKind, r.PaymentsPerYear = cashflow.Kind(orZero(m.PayableKinds, i)), orZero(m.PaymentsPerYear, i)
		c.Segments[i] = liability.Segment(orZero(m.Segments, i))
	}
	return nil
}

func orZero[T byte | uint32](column []T, i int) T {
	if i < len(column) {
		return column[i]
	}
	return 0
}

// unpacker spreads sparse columns over rows. It keeps the first error.
type unpacker struct {
	rows []contract.Contract
	err  error
	// owners holds the row of each value of the column in hand.
	owners []int32
}

var firstDay, lastDay = int32(1 - unixEpoch), int32(calendar.YearEnd(9999) - unixEpoch)

func (u *unpacker) dates(name string, column *projectionv1.DateColumn, set func(*contract.Contract, calendar.Date)) {
	days := column.GetDays()
	for i, row := range u.findOwners(name, column.GetGiven(), len(days)) {
		if days[i] < firstDay || days[i] > lastDay {
			u.err = fault.Invalid("INVALID_DATE", "is outside the years 1 to 9999").Fix("count days from 1970-01-01").
				At(fault.Place{Row: int64(row + 1), Column: name, Value: strconv.Itoa(int(days[i]))})
			return
		}
		set(&u.rows[row], calendar.Date(days[i])+unixEpoch)
	}
}

func (u *unpacker) numbers(name string, column *projectionv1.NumberColumn, set func(*contract.Contract, float64)) {
	values := column.GetValues()
	for i, row := range u.findOwners(name, column.GetGiven(), len(values)) {
		set(&u.rows[row], values[i])
	}
}

func (u *unpacker) findOwners(name string, given []byte, values int) []int32 {
	if u.err != nil || values == 0 && len(given) == 0 {
		return nil
	}
	owners := slices.Grow(u.owners[:0], len(u.rows))
	if len(given) == 0 {
		for row := range u.rows {
			owners = append(owners, int32(row))
		}
	} else if len(given) == (len(u.rows)+7)/8 {
		for start := 0; start < len(given); start += 8 {
			var word [8]byte
			copy(word[:], given[start:])
			for set := binary.LittleEndian.Uint64(word[:]); set != 0; set &= set - 1 {
				owners = append(owners, int32(8*start+bits.TrailingZeros64(set)))
			}
		}
	}
	u.owners = owners
	if len(owners) != values || values == 0 && len(given) != (len(u.rows)+7)/8 || values > 0 && int(owners[values-1]) >= len(u.rows) {
		u.err = malformed(name, "its %d values and %d bytes of flags do not fit %d rows", values, len(given), len(u.rows))
		return nil
	}
	return owners
}
