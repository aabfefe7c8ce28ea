package contract

import (
	"math"
	"strings"
	"testing"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/mortality"
)

var date = calendar.MustParse

// testBasis has a life table for the ages 14 to 100, and fees for the legacy regime only.
func testBasis() *basis.Basis {
	scheme := func(change func(*basis.Scheme)) *basis.Scheme {
		s := &basis.Scheme{
			Line: category.NPO, Mortality: "m", RetirementAge: mortality.BySex[basis.Optional]{Male: basis.Given(60)},
			ContributionsAffectBenefit: true, Payouts: []basis.Payout{{Form: basis.FormLumpSum, Share: 1}},
		}
		change(s)
		return s
	}
	return &basis.Basis{
		Mortality: map[basis.MortalityName]*mortality.Assumption{"m": {Tables: mortality.Both(mortality.Table{FirstAge: 14, Q: make([]float64, 87)})}},
		Regimes:   map[category.Regime]*basis.Fees{category.RegimeLegacy: {}},
		Schemes: map[basis.SchemeName]*basis.Scheme{
			"npo":      scheme(func(*basis.Scheme) {}),
			"ops":      scheme(func(s *basis.Scheme) { s.Line = category.OPS }),
			"defined":  scheme(func(s *basis.Scheme) { s.ContributionsAffectBenefit = false }),
			"bare":     scheme(func(s *basis.Scheme) { s.Payouts = nil }),
			"repriced": scheme(func(s *basis.Scheme) { s.Payouts, s.FundMayReprice = nil, true }),
		},
	}
}

func account() Contract {
	return Contract{
		Scheme: "npo", Stage: category.Accumulation, Sex: mortality.Male,
		BirthDate: date("1980-01-01"), StartDate: date("2020-01-01"), Balance: basis.Given(100),
	}
}

func pensioner(c *Contract, stage category.Stage) *Contract {
	c.Stage, c.Pension = stage, basis.Given(10)
	return c
}

// listed writes each broken rule as "REASON column"; a warning's reason is in lower case.
func listed(breaches Breaches) string {
	var list []string
	for rule := range breaches.All() {
		reason := string(rule.Reason())
		if rule.IsWarning() {
			reason = strings.ToLower(reason)
		}
		list = append(list, reason+" "+rule.Column())
	}
	return strings.Join(list, ", ")
}

func TestRules(t *testing.T) {
	far := date("9999-12-31")
	checker := NewChecker(testBasis(), date("2024-12-31"))
	var met Breaches
	for _, test := range []struct {
		change func(*Contract)
		want   string
	}{
		{func(*Contract) {}, ""},
		{func(c *Contract) { *c = Contract{} }, "MISSING_VALUE scheme, MISSING_VALUE stage, MISSING_VALUE start_date"},
		{func(c *Contract) { c.Sex, c.BirthDate, c.Balance = 0, 0, basis.Optional{} }, "MISSING_VALUE sex, MISSING_VALUE birth_date, MISSING_VALUE balance"},
		{func(c *Contract) { c.Stage = category.Term }, "MISSING_VALUE pension, MISSING_VALUE payout_end_date"},
		{func(c *Contract) { c.Stage, c.Sex, c.BirthDate, c.Scheme = category.Payable, 0, 0, "ops" }, ""},
		{func(c *Contract) { c.PaymentsPerYear, c.PayableKind = 3, cashflow.FundFee }, "UNKNOWN_CODE payments_per_year, UNKNOWN_CODE payable_kind"},

		{func(c *Contract) { c.Scheme = "NPO" }, "UNKNOWN_SCHEME scheme"},
		{func(c *Contract) { c.Scheme, c.Stage = "ops", category.Solidary }, "NO_SUCH_CATEGORY stage"},
		{func(c *Contract) { c.Reformed = true }, "MISSING_REGIME scheme"},
		{func(c *Contract) { c.Sex = mortality.Female }, "MISSING_RETIREMENT_AGE scheme"},
		{func(c *Contract) { c.Sex, c.PlannedPayoutDate = mortality.Female, date("2040-01-01") }, ""},
		{func(c *Contract) { c.Scheme = "bare" }, "MISSING_PAYOUTS scheme"},
		{func(c *Contract) { c.Scheme, c.PlannedPayoutDate = "bare", date("2080-12-31") }, "MISSING_PAYOUTS scheme"},
		{func(c *Contract) { c.Scheme, c.PlannedPayoutDate = "bare", date("2081-01-31") }, ""},
		{func(c *Contract) { c.Scheme = "repriced" }, ""},
		{func(c *Contract) { c.Scheme, c.Pension = "repriced", basis.Given(1) }, "MISSING_PAYOUTS scheme"},
		{func(c *Contract) { c.Pension, c.Contribution = basis.Given(1), 1 }, "pension_beside_contribution pension"},
		{func(c *Contract) { c.Scheme, c.Pension, c.Contribution = "defined", basis.Given(1), 1 }, ""},

		{func(c *Contract) { c.BirthDate = date("2010-12-31") }, ""},
		{func(c *Contract) { c.BirthDate = date("2011-01-01") }, "YOUNGER_THAN_TABLE birth_date"},
		{func(c *Contract) { c.BirthDate = date("1924-01-01") }, ""},
		{func(c *Contract) { c.BirthDate = date("1923-12-31") }, "older_than_table birth_date"},
		{func(c *Contract) { c.BirthDate = date("1900-01-01") }, "older_than_table birth_date, implausible_age birth_date"},
		{func(c *Contract) { c.BirthDate = date("1893-12-31") }, "IMPOSSIBLE_AGE birth_date"},
		{func(c *Contract) { c.BirthDate = date("2030-01-01") }, "BORN_AFTER_START birth_date"},
		{func(c *Contract) { c.BirthDate, c.StartDate = far, date("1900-01-01") }, "BORN_AFTER_VALUATION birth_date, IMPOSSIBLE_DATE start_date"},
		{func(c *Contract) { pensioner(c, category.Life).BirthDate = date("2008-01-01") }, "implausible_age stage"},
		{func(c *Contract) { c.StartDate = date("1985-01-01") }, "implausible_date start_date"},
		{func(c *Contract) { c.PlannedPayoutDate, c.GuaranteeStartDate = date("2019-01-01"), far }, "implausible_date planned_payout_date, implausible_date guarantee_start_date"},
		{func(c *Contract) { pensioner(c, category.Term).PayoutEndDate = far }, "IMPOSSIBLE_DATE payout_end_date"},
		{func(c *Contract) { pensioner(c, category.Term).PayoutEndDate = date("2024-12-31") }, "payout_ended payout_end_date"},
		{func(c *Contract) { pensioner(c, category.Life).CertainEndDate, c.PayoutEndDate = far, far }, "IMPOSSIBLE_DATE certain_end_date, unused_value payout_end_date"},
		{func(c *Contract) { c.Stage, c.DueDate, c.AccruedIncome = category.Payable, far, basis.Given(1) }, "IMPOSSIBLE_DATE due_date, unused_value accrued_income"},
		{func(c *Contract) { c.Arrears, c.CertainEndDate = 1, far }, "unused_value arrears, unused_value certain_end_date"},

		{func(c *Contract) { c.EndDate = date("2025-01-01") }, ""},
		{func(c *Contract) { c.EndDate, c.Arrears = date("2024-12-31"), 1 }, "ENDED_WITH_MONEY balance, ENDED_WITH_MONEY arrears"},
		{func(c *Contract) { c.EndDate, c.Stage = date("2024-12-31"), category.Payable }, ""},
		{func(c *Contract) { c.EndDate, c.Balance, c.Sex = date("2019-01-01"), basis.Optional{}, 0 }, "end_before_start end_date"},
		{func(c *Contract) { c.StartDate, c.Sex = date("2025-01-01"), 0 }, ""},

		{func(c *Contract) { c.Balance.Value, c.Pension, c.Contribution = -1, basis.Given(2e12), math.NaN() },
			"IMPOSSIBLE_AMOUNT balance, IMPOSSIBLE_AMOUNT pension, IMPOSSIBLE_AMOUNT contribution"},
		{func(c *Contract) { c.AccruedIncome.Value, c.Arrears, c.Reserved = math.Inf(1), -1, -1 },
			"IMPOSSIBLE_AMOUNT accrued_income, IMPOSSIBLE_AMOUNT arrears, IMPOSSIBLE_AMOUNT reserved"},
		{func(c *Contract) {
			c.GuaranteedAmount.Value, c.ContributionsPaid.Value, c.GuaranteedRate.Value = -1, -1, 4
		},
			"IMPOSSIBLE_AMOUNT guaranteed_amount, IMPOSSIBLE_AMOUNT contributions_paid, IMPOSSIBLE_RATE guaranteed_rate"},
		{func(c *Contract) { c.Balance.Value, c.Pension, c.GuaranteedRate.Value = 2e9, basis.Given(6e6), 0.5 },
			"implausible_amount balance, implausible_amount pension, implausible_rate guaranteed_rate"},
		{func(c *Contract) { c.Pension, c.AccruedIncome = basis.Given(0), basis.Given(-101) }, "zero_pension pension, implausible_amount accrued_income"},
		{func(c *Contract) { c.Stage, c.Balance.Value, c.Reserved = category.Solidary, 2e9, 3e9 }, "reserved_exceeds_balance reserved"},
	} {
		c := account()
		test.change(&c)
		_, breaches := checker.Check(&c)
		if got := listed(breaches); got != test.want {
			t.Errorf("got %q, want %q", got, test.want)
		}
		if hasError := test.want != strings.ToLower(test.want); breaches.HasError() != hasError || (checker.Err(&c) != nil) != hasError {
			t.Errorf("%s: HasError is %t, and Err %v", test.want, breaches.HasError(), checker.Err(&c))
		}
		met |= breaches
	}
	if untried := (1<<ruleCount - 1) &^ met &^ (1 << returnToDateMissing); untried != 0 {
		t.Errorf("no case breaks %s", listed(untried))
	}
}

func TestADateWithinTheYearNeedsTheReturnSoFar(t *testing.T) {
	c, b := account(), testBasis()
	faults := fault.All(NewChecker(b, date("2025-06-30")).Err(&c))
	if len(faults) != 1 || !strings.Contains(faults[0].Remedy, "regimes.legacy.ytd_return") {
		t.Errorf("got %v", faults)
	}
	b.Regimes[category.RegimeLegacy].YTDReturn = basis.Constant(0)
	if err := NewChecker(b, date("2025-06-30")).Err(&c); err != nil {
		t.Errorf("with a return of zero: %v", err)
	}
}

func TestWithoutBasisAndDate(t *testing.T) {
	c := account()
	c.Scheme, c.Sex = "any", 0
	if _, breaches := NewChecker(nil, 0).Check(&c); listed(breaches) != "MISSING_VALUE sex" {
		t.Errorf("got %s", listed(breaches))
	}
}

func TestCheckDoesNotAllocate(t *testing.T) {
	c, checker := account(), NewChecker(testBasis(), date("2024-12-31"))
	c.Sex = 0
	if allocations := testing.AllocsPerRun(10, func() { checker.Check(&c) }); allocations > 0 {
		t.Errorf("got %v allocations", allocations)
	}
}
