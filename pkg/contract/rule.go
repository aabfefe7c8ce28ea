package contract

import (
	"iter"
	"math/bits"

	"github.com/npfval/npfval/pkg/fault"
)

// Rule is one thing that must hold for a contract, or that is expected to.
type Rule uint8

const (
	schemeMissing Rule = iota
	stageMissing
	startMissing
	sexMissing
	birthMissing
	balanceMissing
	pensionMissing
	payoutEndMissing
	frequencyUnknown
	payableKindUnknown
	schemeUnknown
	categoryUnknown
	regimeMissing
	returnToDateMissing
	retirementAgeMissing
	payoutsMissing
	youngerThanTable
	bornAfterStart
	bornAfterValuation
	ageImpossible
	startImpossible
	payoutEndImpossible
	certainEndImpossible
	dueImpossible
	balanceImpossible
	accruedIncomeImpossible
	pensionImpossible
	arrearsImpossible
	guaranteedAmountImpossible
	contributionsPaidImpossible
	contributionImpossible
	reservedImpossible
	guaranteedRateImpossible
	endedWithBalance
	endedWithArrears

	// The rules from here on only warn.
	olderThanTable
	pensionBesideContribution
	ageImplausible
	youngPensioner
	startImplausible
	endBeforeStart
	payoutEnded
	plannedBeforeStart
	guaranteeStartsLater
	balanceImplausible
	pensionImplausible
	pensionZero
	lossExceedsBalance
	guaranteedRateImplausible
	reservedExceedsBalance
	arrearsUnused
	accruedIncomeUnused
	payoutEndUnused
	certainEndUnused

	ruleCount
)

const (
	stageNeedsIt  = "a row of this stage needs a value here"
	fillItIn      = "fill it in, or correct the stage"
	outOfRange    = "must be from 0 to 1,000,000,000,000"
	correctAmount = "correct the amount"
	tooFarAhead   = "is more than 130 years after the valuation date"
	correctDate   = "correct the date"
	checkDate     = "check the date"
	notValued     = "is not used at this stage"
	moveToPayable = "put money that is still owed in a row of stage payable (836-P 6.6)"
)

var rules = [ruleCount]struct {
	reason                  fault.Reason
	column, message, remedy string
}{
	schemeMissing:      {"MISSING_VALUE", "scheme", "every row needs a value here", "fill it in"},
	stageMissing:       {"MISSING_VALUE", "stage", "every row needs a value here", "fill it in"},
	startMissing:       {"MISSING_VALUE", "start_date", "every row needs a value here", "fill it in"},
	sexMissing:         {"MISSING_VALUE", "sex", stageNeedsIt, fillItIn},
	birthMissing:       {"MISSING_VALUE", "birth_date", stageNeedsIt, fillItIn},
	balanceMissing:     {"MISSING_VALUE", "balance", stageNeedsIt, fillItIn},
	pensionMissing:     {"MISSING_VALUE", "pension", stageNeedsIt, fillItIn},
	payoutEndMissing:   {"MISSING_VALUE", "payout_end_date", stageNeedsIt, fillItIn},
	frequencyUnknown:   {"UNKNOWN_CODE", "payments_per_year", "is not a number of payments a year", "write 1, 2, 4 or 12"},
	payableKindUnknown: {"UNKNOWN_CODE", "payable_kind", "is not a kind of payable", "write lump_sum, heirs, transfer, surrender, hardship or other_payable"},

	schemeUnknown:        {"UNKNOWN_SCHEME", "scheme", "the basis has no such scheme", "correct the name, or add the scheme to the basis"},
	categoryUnknown:      {"NO_SUCH_CATEGORY", "stage", "836-P item 4 has this stage only for the line npo", "correct the stage or the scheme"},
	regimeMissing:        {"MISSING_REGIME", "scheme", "the basis lacks the fee regime of this contract", "add it under regimes"},
	returnToDateMissing:  {"MISSING_YTD_RETURN", "scheme", "the fee regime of this contract has no ytd_return, which any date but 31 December needs", "add it to the basis"},
	retirementAgeMissing: {"MISSING_RETIREMENT_AGE", "scheme", "the scheme has no retirement_age for this sex, and the row has no planned_payout_date", "give one of the two"},
	payoutsMissing:       {"MISSING_PAYOUTS", "scheme", "the account reaches its payout, and the scheme has no payouts", "add them to the basis"},
	youngerThanTable:     {"YOUNGER_THAN_TABLE", "birth_date", "the member is younger than the life table's first age", "correct the date, or extend the table"},

	bornAfterStart:       {"BORN_AFTER_START", "birth_date", "is after start_date", "correct one of the two dates"},
	bornAfterValuation:   {"BORN_AFTER_VALUATION", "birth_date", "is after the valuation date", correctDate},
	ageImpossible:        {"IMPOSSIBLE_AGE", "birth_date", "makes the member more than 130 years old", correctDate},
	startImpossible:      {"IMPOSSIBLE_DATE", "start_date", "is in or before 1900", correctDate},
	payoutEndImpossible:  {"IMPOSSIBLE_DATE", "payout_end_date", tooFarAhead, "correct the date; a pension without an end has the stage life"},
	certainEndImpossible: {"IMPOSSIBLE_DATE", "certain_end_date", tooFarAhead, "correct the date, or leave it empty"},
	dueImpossible:        {"IMPOSSIBLE_DATE", "due_date", tooFarAhead, "correct the date, or leave it empty"},

	balanceImpossible:           {"IMPOSSIBLE_AMOUNT", "balance", outOfRange, correctAmount},
	accruedIncomeImpossible:     {"IMPOSSIBLE_AMOUNT", "accrued_income", "must be at most 1,000,000,000,000 in size", correctAmount},
	pensionImpossible:           {"IMPOSSIBLE_AMOUNT", "pension", outOfRange, correctAmount},
	arrearsImpossible:           {"IMPOSSIBLE_AMOUNT", "arrears", outOfRange, correctAmount},
	guaranteedAmountImpossible:  {"IMPOSSIBLE_AMOUNT", "guaranteed_amount", outOfRange, correctAmount},
	contributionsPaidImpossible: {"IMPOSSIBLE_AMOUNT", "contributions_paid", outOfRange, correctAmount},
	contributionImpossible:      {"IMPOSSIBLE_AMOUNT", "contribution", outOfRange, correctAmount},
	reservedImpossible:          {"IMPOSSIBLE_AMOUNT", "reserved", outOfRange, correctAmount},
	guaranteedRateImpossible:    {"IMPOSSIBLE_RATE", "guaranteed_rate", "is 100 % a year or more in size", "write 4 % as 0.04 or as 4%"},
	endedWithBalance:            {"ENDED_WITH_MONEY", "balance", "the contract has ended and still has a balance", moveToPayable},
	endedWithArrears:            {"ENDED_WITH_MONEY", "arrears", "the contract has ended and still has arrears", moveToPayable},

	olderThanTable:            {"OLDER_THAN_TABLE", "birth_date", "the member is older than the life table, and is valued at its last age", "check the date, or extend the table"},
	pensionBesideContribution: {"PENSION_BESIDE_CONTRIBUTION", "pension", "future contributions are left out in this scheme (836-P 5.3), so a fixed pension must be the part paid up so far", "check that it is"},
	ageImplausible:            {"IMPLAUSIBLE_AGE", "birth_date", "makes the member more than 110 years old", "check the date, and that the member is alive"},
	youngPensioner:            {"IMPLAUSIBLE_AGE", "stage", "a pension is in payment to a member under 18", "check the stage and birth_date"},
	startImplausible:          {"IMPLAUSIBLE_DATE", "start_date", "is before 1990, earlier than any non-state pension fund", checkDate},
	endBeforeStart:            {"END_BEFORE_START", "end_date", "is before start_date", "check both dates; leave end_date empty for a contract in force"},
	payoutEnded:               {"PAYOUT_ENDED", "payout_end_date", "is not after the valuation date, so that no future pension is valued", "check the date, or end the contract"},
	plannedBeforeStart:        {"IMPLAUSIBLE_DATE", "planned_payout_date", "is before start_date, and payouts are valued as starting at once", checkDate},
	guaranteeStartsLater:      {"IMPLAUSIBLE_DATE", "guarantee_start_date", "is after the valuation date", "give the day on which the guaranteed amount was last fixed"},
	balanceImplausible:        {"IMPLAUSIBLE_AMOUNT", "balance", "is over 1,000,000,000 for one member", "check the amount and its unit"},
	pensionImplausible:        {"IMPLAUSIBLE_AMOUNT", "pension", "is over 5,000,000 a month", "check the amount and its unit"},
	pensionZero:               {"ZERO_PENSION", "pension", "is zero, so that no pension is valued", "check the amount; in accumulation, leave it empty unless the benefit is fixed"},
	lossExceedsBalance:        {"IMPLAUSIBLE_AMOUNT", "accrued_income", "is a loss larger than the balance", "check both amounts"},
	guaranteedRateImplausible: {"IMPLAUSIBLE_RATE", "guaranteed_rate", "is negative, or over 20 % a year", "check it: 0.5 % is written 0.005 or 0.5%"},
	reservedExceedsBalance:    {"RESERVED_EXCEEDS_BALANCE", "reserved", "is more than the balance, so that the account is valued at zero", "check both amounts"},
	arrearsUnused:             {"UNUSED_VALUE", "arrears", notValued, moveToPayable},
	accruedIncomeUnused:       {"UNUSED_VALUE", "accrued_income", notValued, "add it to balance if it is owed"},
	payoutEndUnused:           {"UNUSED_VALUE", "payout_end_date", "is not used for a life pension", "check the stage"},
	certainEndUnused:          {"UNUSED_VALUE", "certain_end_date", "is used only for a life pension in payment", "check the stage"},
}

// Reason names the rule's cause. Rules about different columns can share one.
func (r Rule) Reason() fault.Reason { return rules[r].reason }

// Column names the register's column that the rule is about.
func (r Rule) Column() string { return rules[r].column }

// IsWarning reports whether a contract that breaks the rule is only implausible, and can be valued.
func (r Rule) IsWarning() bool { return r >= olderThanTable }

// Breaches is a set of broken rules. It is zero for a contract that breaks none.
type Breaches uint64

// This fails to compile once the rules outgrow the set.
const _ = Breaches(1) << (ruleCount - 1)

// HasError reports whether the contract cannot be valued.
func (b Breaches) HasError() bool { return b&(1<<olderThanTable-1) != 0 }

// All yields the broken rules, errors first.
func (b Breaches) All() iter.Seq[Rule] {
	return func(yield func(Rule) bool) {
		for rest := uint64(b); rest != 0; rest &= rest - 1 {
			if !yield(Rule(bits.TrailingZeros64(rest))) {
				return
			}
		}
	}
}

func (b *Breaches) add(rule Rule, broken bool) {
	if broken {
		*b |= 1 << rule
	}
}
