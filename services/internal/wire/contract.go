package wire

import (
	"slices"
	"sync"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/contract"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/pkg/liability"
)

// MostBatchRows is the limit on the contracts in one message.
const MostBatchRows = 65536

var unixEpoch = calendar.MustParse("1970-01-01")

// ContractsToProto packs contracts into columns. There is a segment for each contract, or none at all.
// The message shares no memory with the arguments.
func ContractsToProto(contracts []contract.Contract, segments []liability.Segment) *projectionv1.ContractBatch {
	n := len(contracts)
	m := &projectionv1.ContractBatch{
		RowCount: uint32(n), SchemeIndexes: make([]uint32, n), CurrencyIndexes: make([]uint32, n), Segments: make([]uint32, len(segments)),
		Stages: make([]byte, n), Sexes: make([]byte, n), PayableKinds: make([]byte, n), PaymentsPerYear: make([]byte, n), Reformed: make([]byte, n),
	}
	for i, segment := range segments {
		m.Segments[i] = uint32(segment)
	}
	var schemes, currencies dictionary
	p := packers.Get().(*packer)
	defer packers.Put(p)
	p.reset(n)
	for i := range contracts {
		c := &contracts[i]
		m.SchemeIndexes[i], m.CurrencyIndexes[i] = schemes.index(string(c.Scheme)), currencies.index(string(c.Currency))
		m.Stages[i], m.Sexes[i], m.PayableKinds[i] = byte(c.Stage), byte(c.Sex), byte(c.PayableKind)
		m.PaymentsPerYear[i], m.Reformed[i] = c.PaymentsPerYear, bit(c.Reformed)
		p.add(uint(i), c)
	}
	m.Schemes, m.SchemeIndexes = schemes.texts, unlessZero(m.SchemeIndexes)
	m.Currencies, m.CurrencyIndexes = currencies.texts, unlessZero(m.CurrencyIndexes)
	m.PayableKinds, m.PaymentsPerYear, m.Reformed = unlessZero(m.PayableKinds), unlessZero(m.PaymentsPerYear), unlessZero(m.Reformed)
	for i, column := range []**projectionv1.DateColumn{
		&m.BirthDate, &m.StartDate, &m.EndDate, &m.PayoutEndDate, &m.CertainEndDate, &m.GuaranteeStartDate, &m.PlannedPayoutDate, &m.DueDate,
	} {
		if given, days := p.dates[i].packed(); len(days) > 0 {
			*column = &projectionv1.DateColumn{Given: given, Days: days}
		}
	}
	for i, column := range []**projectionv1.NumberColumn{
		&m.Balance, &m.AccruedIncome, &m.Pension, &m.GuaranteedAmount, &m.GuaranteedRate, &m.ContributionsPaid,
		&m.Arrears, &m.Contribution, &m.Reserved,
	} {
		if given, values := p.numbers[i].packed(); len(values) > 0 {
			*column = &projectionv1.NumberColumn{Given: given, Values: values}
		}
	}
	return m
}

func unlessZero[T byte | uint32 | int64](column []T) []T {
	for _, value := range column {
		if value != 0 {
			return column
		}
	}
	return nil
}

// packer is the working space of ContractsToProto. Its columns are in the order of the message's.
type packer struct {
	dates   [8]sparseColumn[int32]
	numbers [9]sparseColumn[float64]
}

var packers = sync.Pool{New: func() any { return new(packer) }}

func (p *packer) reset(rows int) {
	for i := range p.dates {
		p.dates[i].reset(rows)
	}
	for i := range p.numbers {
		p.numbers[i].reset(rows)
	}
}

func (p *packer) add(row uint, c *contract.Contract) {
	date := func(column int, d calendar.Date) { p.dates[column].add(row, int32(d-unixEpoch), d != 0) }
	date(0, c.BirthDate)
	date(1, c.StartDate)
	date(2, c.EndDate)
	date(3, c.PayoutEndDate)
	date(4, c.CertainEndDate)
	date(5, c.GuaranteeStartDate)
	date(6, c.PlannedPayoutDate)
	date(7, c.DueDate)
	number := func(column int, o basis.Optional) { p.numbers[column].add(row, o.Value, o.Given) }
	number(0, c.Balance)
	number(1, c.AccruedIncome)
	number(2, c.Pension)
	number(3, c.GuaranteedAmount)
	number(4, c.GuaranteedRate)
	number(5, c.ContributionsPaid)
	number(6, basis.Optional{Value: c.Arrears, Given: c.Arrears != 0})
	number(7, basis.Optional{Value: c.Contribution, Given: c.Contribution != 0})
	number(8, basis.Optional{Value: c.Reserved, Given: c.Reserved != 0})
}

// sparseColumn collects the values of the rows that have one.
type sparseColumn[T int32 | float64] struct {
	given  []byte
	values []T
	count  int
}

func (s *sparseColumn[T]) reset(rows int) {
	s.given = append(s.given[:0], make([]byte, (rows+7)/8)...)
	s.values, s.count = slices.Grow(s.values[:0], rows)[:rows], 0
}

// add has no branch, because which rows have a value is too irregular for the processor to predict.
func (s *sparseColumn[T]) add(row uint, value T, given bool) {
	present := bit(given)
	s.given[row/8] |= present << (row % 8)
	s.values[s.count] = value
	s.count += int(present)
}

func (s *sparseColumn[T]) packed() (given []byte, values []T) {
	if s.count > 0 && s.count < len(s.values) {
		given = slices.Clone(s.given)
	}
	return given, slices.Clone(s.values[:s.count])
}

// dictionary numbers distinct texts in the order in which they come.
type dictionary struct {
	texts   []string
	indexes map[string]uint32
}

func (d *dictionary) index(text string) uint32 {
	// A register mostly has a handful of schemes and currencies, and a scan finds those sooner than a map.
	const scanned = 8
	for i, known := range d.texts[:min(len(d.texts), scanned)] {
		if known == text {
			return uint32(i)
		}
	}
	index, known := d.indexes[text]
	if !known {
		if d.indexes == nil {
			d.indexes = map[string]uint32{}
		}
		index = uint32(len(d.texts))
		d.texts, d.indexes[text] = append(d.texts, text), index
	}
	return index
}
