package register

import (
	"cmp"
	"slices"
	"strings"

	"github.com/npfval/npfval/pkg/fault"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
)

// check is a line of the report on the data (836-P 9): a set of causes, and what looking for them needs.
type check struct {
	name, description string
	reasons           string
	// lacks says what keeps the check from running, if anything.
	lacks func(*reader) string
}

// checks lists the checks in the report's order. The first takes every cause that no other does.
var checks = []check{
	{"files", "every file is whole and readable, and every row has the header's cells", "", nil},
	{"columns", "the header has the needed columns, and none that is repeated or misspelt",
		"NO_HEADER MISSING_COLUMN REPEATED_COLUMN MISSPELT_COLUMN UNUSED_COLUMNS CONSTANT_NOT_USED", nil},
	{"values", "every number, date and code has exactly one reading",
		"INVALID_NUMBER AMBIGUOUS_NUMBER MIXED_DECIMAL_MARKS INVALID_DATE DATE_WITH_TIME AMBIGUOUS_DATE AMBIGUOUS_YEAR MIXED_DATE_ORDERS " +
			"TWO_DIGIT_YEAR UNKNOWN_CODE INVALID_CURRENCY ID_TOO_LONG ROUNDED_ID", nil},
	{"required_fields", "every row has the fields that its stage needs", "MISSING_VALUE UNUSED_VALUE", nil},
	{"repeated_keys", "no two rows have the same contract, person and stage", "REPEATED_KEY", nil},
	{"dates", "dates are possible, plausible and in order",
		"IMPOSSIBLE_DATE IMPLAUSIBLE_DATE BORN_AFTER_START END_BEFORE_START PAYOUT_ENDED DEATH_BEFORE_BIRTH", nil},
	{"ages", "ages are possible and plausible", "BORN_AFTER_VALUATION IMPOSSIBLE_AGE IMPLAUSIBLE_AGE", lacksDate},
	{"amounts", "amounts and rates are possible and plausible",
		"IMPOSSIBLE_AMOUNT IMPLAUSIBLE_AMOUNT IMPOSSIBLE_RATE IMPLAUSIBLE_RATE ZERO_PENSION RESERVED_EXCEEDS_BALANCE", nil},
	{"ended_contracts", "no ended contract has money left", "ENDED_WITH_MONEY", lacksDate},
	{"basis", "the basis has the scheme, fees and life table that each row needs",
		"UNKNOWN_SCHEME NO_SUCH_CATEGORY MISSING_REGIME MISSING_YTD_RETURN MISSING_RETIREMENT_AGE MISSING_PAYOUTS " +
			"YOUNGER_THAN_TABLE OLDER_THAN_TABLE PENSION_BESIDE_CONTRIBUTION",
		lacksBasis},
	{"snils", "every СНИЛС agrees with its checksum", "INVALID_SNILS",
		func(r *reader) string { return unless(r.has&(1<<snils) != 0, "the register has no column snils") }},
	{"deaths", "no contract is in force for a member who has died", "DEAD_IN_FORCE", func(r *reader) string {
		return cmp.Or(unless(r.has&(1<<deathDate) != 0, "the register has no column death_date"), lacksDate(r))
	}},
	{"totals_rows", "the rows add up to the totals that the files state", "TOTAL_MISMATCH ROW_COUNT_MISMATCH TOTAL_NOT_RECONCILED", func(r *reader) string {
		return unless(slices.ContainsFunc(r.files, func(f *file) bool { return f.totals.met }), "no file has a totals row")
	}},
	{"control_totals", "counts and balances by line agree with the ledger (836-P 7.1)", "CONTROL_TOTAL_MISMATCH NO_CONTROL_TOTAL", lacksControls},
	{"previous_register", "members, counts and balances follow on from the previous register",
		"MEMBER_GONE BIRTH_DATE_CHANGED SEX_CHANGED STAGE_WENT_BACK LARGE_CHANGE PREVIOUS_ROWS_UNREADABLE",
		func(r *reader) string { return unless(r.hasPrevious(), "no previous register was given") }},
}

func unless(given bool, lack string) string {
	if given {
		return ""
	}
	return lack
}

func lacksDate(r *reader) string {
	return unless(!r.options.Date.IsZero(), "no valuation date was given")
}
func lacksBasis(r *reader) string {
	return cmp.Or(unless(r.options.Basis != nil, "no basis was given"), lacksDate(r))
}

func lacksControls(r *reader) string {
	return cmp.Or(unless(len(r.controls.figures) > 0, "no control totals were given"), lacksBasis(r))
}

func checkOf(reason fault.Reason) string {
	for _, c := range checks {
		if slices.Contains(strings.Fields(c.reasons), string(reason)) {
			return c.name
		}
	}
	return checks[0].name
}

// conclude runs the checks that need the whole register, and writes the result.
func (r *reader) conclude() (*registerv1.DataChecks, error) {
	t := &r.tally
	result := &registerv1.DataChecks{
		RowsRead: t.valued + t.outOfScope + t.invalid, RowsValued: t.valued, RowsOutOfScope: t.outOfScope, RowsWithErrors: t.invalid,
		Lines: t.lines.lineTotals(), AgeBands: t.ageBands(),
	}
	switch {
	case r.problems.stopped || t.valued > 0:
	case t.invalid > 0:
		r.problems.add(fatal(fault.Invalid("NOTHING_TO_VALUE", "no row in scope is left once those with errors are excluded").Fix("correct the errors")))
	case t.outOfScope > 0:
		r.problems.add(warningOf(fault.Invalid("NOTHING_IN_SCOPE", "every row starts after the valuation date, or ended on or before it").Fix("check the date")))
	case len(r.files) > 0:
		r.problems.add(fatal(fault.Invalid("NOTHING_TO_VALUE", "the register has no rows").Fix("check that these are the files you meant")))
	}
	if lacksControls(r) == "" {
		result.ControlTotals = r.controls.compare(t.lines, &r.problems)
	}
	if r.hasPrevious() {
		result.Previous = r.comparison.conclude(t.lines, &r.problems)
	}
	if r.problems.excluding && t.invalid > 0 {
		result.Excluded = t.excludedRows()
	}
	for _, f := range r.files {
		result.Files = append(result.Files, f.summary)
	}
	result.Passed, result.Problems = !r.problems.stopped, r.problems.sorted()
	anyHeader := r.has != 0
	for i, c := range checks {
		outcome := &registerv1.CheckOutcome{Name: c.name, Description: c.description}
		if i > 1 && !anyHeader {
			outcome.SkippedBecause = "no file could be read"
		} else if c.lacks != nil {
			outcome.SkippedBecause = c.lacks(r)
		}
		outcome.Performed = outcome.GetSkippedBecause() == ""
		for _, group := range result.GetProblems() {
			if group.GetCheck() == c.name && isError(group) {
				outcome.Errors += group.GetCount()
			} else if group.GetCheck() == c.name {
				outcome.Warnings += group.GetCount()
			}
		}
		result.Errors += outcome.GetErrors()
		result.Warnings += outcome.GetWarnings()
		result.Checks = append(result.Checks, outcome)
	}
	return result, r.problems.flush()
}

func isError(group *registerv1.ProblemGroup) bool {
	return group.GetSeverity() == registerv1.Severity_SEVERITY_ERROR
}
