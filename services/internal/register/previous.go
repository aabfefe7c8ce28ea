package register

import (
	"math"
	"slices"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/pkg/mortality"
)

// plausibleChange is how far a line's count or balance may move between two registers without a warning.
const plausibleChange = 0.25

// traits packs what is compared of a member into a keySet's value: from the low end, 22 bits of birth date, 2 of sex,
// one for each stage, and one for each register that holds the member.
type traits uint32

const (
	sexShift             = 22
	stageShift           = sexShift + 2
	birthBits     traits = 1<<sexShift - 1
	sexBits       traits = 3 << sexShift
	inCurrent     traits = 1 << 30
	inPreviousToo traits = 1 << 31
)

func (t traits) birth() calendar.Date { return calendar.Date(t & birthBits) }
func (t traits) sex() mortality.Sex   { return mortality.Sex(t & sexBits >> sexShift) }

func (t traits) has(stage category.Stage) bool { return t>>(stageShift+stage-1)&1 != 0 }

// member is a contract and a person, at whichever stage.
type member struct {
	key
	traits traits
}

func (w *worker) addMember(row *parsedRow) {
	c := row.contract
	t := traits(c.BirthDate) | traits(c.Sex)<<sexShift
	if c.Stage != 0 {
		t |= 1 << (stageShift + c.Stage - 1)
	}
	w.members = append(w.members, member{key{w.hashOf(row.id, 0), row.Number, row.id.contract}, t})
}

// comparison holds the register to the previous one (836-P 7.2; the federal actuarial standard, 3.2.3).
type comparison struct {
	members                   keySet
	current, continuing, left int64
	previous                  tally
}

func (c *comparison) takeCurrent(w *worker) {
	for _, m := range w.members {
		stored := (*traits)(c.members.value(m.hash))
		if *stored == 0 {
			c.current++
		}
		// The first row that gives a birth date or a sex speaks for the member.
		for _, field := range [...]traits{birthBits, sexBits} {
			if *stored&field != 0 {
				m.traits &^= field
			}
		}
		*stored |= m.traits | inCurrent
	}
}

func (c *comparison) takePrevious(w *worker, f *file) {
	c.previous.merge(&w.tally)
	for _, m := range w.members {
		stored := (*traits)(c.members.value(m.hash))
		now, then := *stored, m.traits
		*stored |= inPreviousToo
		switch now & (inCurrent | inPreviousToo) {
		case inCurrent:
			c.continuing++
		case 0:
			c.left++
		}
		warn := func(reason fault.Reason, column int, format string, args ...any) {
			found := finding{cause: cause{reason, columns[column].Name, true}, row: m.row, id: m.id}
			if w.wantsWords(found.cause) {
				found.fault = fault.Invalid(reason, format, args...).Fix("find out which register is right").
					At(fault.Place{File: f.name(), Row: m.row, Column: columns[contractID].Name, Value: string(m.id)})
			}
			w.findings = append(w.findings, found)
		}
		if now&inCurrent == 0 {
			// A sum that was due is expected to have been paid.
			if !then.has(category.Payable) {
				warn("MEMBER_GONE", contractID, "was in force in the previous register, and is not in this one, even as ended")
			}
			continue
		}
		if now.birth() != then.birth() && !now.birth().IsZero() && !then.birth().IsZero() {
			warn("BIRTH_DATE_CHANGED", birthDate, "had the birth_date %s, and now has %s", then.birth(), now.birth())
		}
		if now.sex() != then.sex() && now.sex() != 0 && then.sex() != 0 {
			warn("SEX_CHANGED", sex, "had the sex %s, and now has %s", then.sex(), now.sex())
		}
		if then.has(category.Life) && !now.has(category.Life) && now.has(category.Accumulation) {
			warn("STAGE_WENT_BACK", stage, "had a life pension in payment, and is now only in accumulation")
		}
	}
}

func (c *comparison) conclude(lines subtotals, problems *problemLog) *registerv1.RegisterComparison {
	if unread := c.previous.invalid; unread > 0 {
		problems.add(warningOf(fault.Invalid("PREVIOUS_ROWS_UNREADABLE", "%d rows of the previous register cannot be read, and are not compared", unread).
			Fix("check that register by itself to see why")))
	}
	for _, line := range category.Lines() {
		for _, s := range []subject{{line, "", measureCount}, {line, currency.RUB, measureBalance}} {
			then, now := s.in(c.previous.lines), s.in(lines)
			if math.Abs(change(then, now)) > plausibleChange {
				problems.add(warningOf(fault.Invalid("LARGE_CHANGE", "%s went from %s to %s, by more than %.0f %%", s, s.text(then), s.text(now), 100*plausibleChange).
					Fix("check that both registers are whole")))
			}
		}
	}
	return &registerv1.RegisterComparison{
		Lines: c.previous.lines.lineTotals(), Continuing: c.continuing, Joined: c.current - c.continuing, Left: c.left, UnreadableRows: c.previous.invalid,
	}
}

func (r *reader) hasPrevious() bool {
	return slices.ContainsFunc(r.files, func(f *file) bool { return f.summary.GetPrevious() })
}
