package generate

import (
	"bufio"
	"io"
	"math"
	"strconv"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
)

const header = "contract_id,person_id,snils,scheme,stage,sex,birth_date,start_date,end_date,death_date,currency,reformed," +
	"balance,accrued_income,pension,payments_per_year,payout_end_date,certain_end_date,arrears," +
	"guaranteed_amount,guarantee_start_date,guaranteed_rate,contributions_paid,contribution,planned_payout_date," +
	"reserved,due_date,payable_kind\n"

// WriteCSV streams the register. No cell holds a character that needs quoting.
func WriteCSV(w io.Writer, o Options) error {
	out := bufio.NewWriterSize(w, 1<<20)
	if _, err := out.WriteString(header); err != nil {
		return err
	}
	var l line
	for row := range Rows(o) {
		l = l[:0]
		l.row(row)
		l[len(l)-1] = '\n'
		if _, err := out.Write(l); err != nil {
			return err
		}
	}
	return out.Flush()
}

// A line is a row of cells, each with a comma after it.
type line []byte

func (l *line) row(r *Row) {
	l.identifier('C', r.Number)
	if r.BirthDate.IsZero() {
		l.text(",")
	} else {
		l.identifier('P', r.Number)
		l.insuranceNumber(r.Number)
	}
	l.text(string(r.Scheme))
	l.text(r.Stage.String())
	l.text(r.Sex.String())
	l.date(r.BirthDate)
	l.date(r.StartDate)
	l.date(r.EndDate)
	l.date(r.DeathDate)
	l.text(string(r.Currency))
	if r.Reformed {
		*l = append(*l, "true"...)
	}
	l.end()
	l.money(r.Balance)
	l.money(r.AccruedIncome)
	l.money(r.Pension)
	if r.PaymentsPerYear != 0 {
		*l = strconv.AppendInt(*l, int64(r.PaymentsPerYear), 10)
	}
	l.end()
	l.date(r.PayoutEndDate)
	l.date(r.CertainEndDate)
	l.money(unlessZero(r.Arrears))
	l.money(r.GuaranteedAmount)
	l.date(r.GuaranteeStartDate)
	if r.GuaranteedRate.Given {
		*l = strconv.AppendFloat(*l, r.GuaranteedRate.Value, 'f', -1, 64)
	}
	l.end()
	l.money(r.ContributionsPaid)
	l.money(unlessZero(r.Contribution))
	l.date(r.PlannedPayoutDate)
	l.money(unlessZero(r.Reserved))
	l.date(r.DueDate)
	l.text(r.PayableKind.String())
}

func unlessZero(amount float64) basis.Optional {
	return basis.Optional{Value: amount, Given: amount != 0}
}

func (l *line) end() { *l = append(*l, ',') }

func (l *line) text(text string) { *l = append(append(*l, text...), ',') }

// digits writes the last width digits of n, and then one more character.
func (l *line) digits(n, width int, next byte) {
	start := len(*l)
	*l = append(append(*l, "000000000"[:width]...), next)
	for i := start + width - 1; i >= start; i, n = i-1, n/10 {
		(*l)[i] += byte(n % 10)
	}
}

func (l *line) identifier(prefix byte, number int) {
	*l = append(*l, prefix)
	l.digits(number, 9, ',')
}

// insuranceNumber writes a СНИЛС with its check digits. The multiplier shares no factor with the
// modulus, so no two rows get the same number.
func (l *line) insuranceNumber(number int) {
	n, sum := 10_000_000+int(int64(number)*387_420_491%mostContracts), 0
	for weight, rest := 1, n; rest > 0; weight, rest = weight+1, rest/10 {
		sum += weight * (rest % 10)
	}
	l.digits(n/1_000_000, 3, '-')
	l.digits(n/1000, 3, '-')
	l.digits(n, 3, ' ')
	l.digits(sum%101, 2, ',')
}

func (l *line) date(date calendar.Date) {
	if date.IsZero() {
		l.end()
		return
	}
	year, month, day := date.Civil()
	l.digits(year, 4, '-')
	l.digits(int(month), 2, '-')
	l.digits(day, 2, ',')
}

func (l *line) money(amount basis.Optional) {
	if !amount.Given {
		l.end()
		return
	}
	kopecks := int64(math.Round(100 * amount.Value))
	if kopecks < 0 {
		*l, kopecks = append(*l, '-'), -kopecks
	}
	*l = append(strconv.AppendInt(*l, kopecks/100, 10), '.')
	l.digits(int(kopecks%100), 2, ',')
}
