package generate

import (
	"bytes"
	"fmt"
	"math/rand/v2"

	"github.com/npfval/npfval/examples"
	"github.com/npfval/npfval/pkg/basis"
	basisv1 "github.com/npfval/npfval/pkg/gen/npfval/basis/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/internal/basisfile"
)

// A product is a family of schemes.
type product uint8

const (
	mandatory product = iota
	savings
	repriced
	definedBenefit
	longTermSavings
)

const surrender = "{flow: surrender, rate: %.4[2]f, pays: shares, contributions_share: [0.8, 1], income_share: [0, 0.5, 0.5, 0.5, 0.5, 0.8]}"

// Each product's terms take three numbers: the direct expense, the main exit rate and the technical rate.
var products = [...]struct {
	name                     string
	expense, exit, technical float64
	terms                    string
}{
	mandatory: {"ops", 106.18, 0.0025, 0, `
    line: ops
    guarantee_years: 5
    guarantee_cost: 0.000055
    lump_sum_below: 411750
    lump_sum_growth: 0.04
    exits:
      - {flow: transfer, rate: [%.4[2]f, 0.0024, 0.0024, 0.0023, 0.0022, 0.0021, 0.0021, 0.002, 0.0019, 0.0018, 0.0017, 0.0017, 0.0016, 0.0015, 0.0014], pays: guaranteed}
    payouts:
      - {form: life, share: 0.85, divisor_months: 270}
      - {form: term, share: 0.15, months: 120}`},
	savings: {"npo-savings", 258.9, 0.0271, 0.03, `
    line: npo
    guarantee_years: 1
    guarantee_cost: 0.000837
    guaranteed_rate: 0
    profit_share: 0.7
    lump_sum_below: 90000
    exits:
      - ` + surrender + `
    payouts:
      - {form: term, share: 0.5, months: 60}
      - {form: exhaustion, share: 0.2, months: 84}
      - {form: life, share: 0.3, certain_months: 60}`},
	repriced: {"npo-repriced", 258.9, 0.0271, 0.02, `
    line: npo
    guaranteed_rate: 0.02
    fund_may_reprice: true
    exits:
      - ` + surrender + `
    payouts:
      - {form: term, months: 60}`},
	definedBenefit: {"npo-defined", 258.9, 0.008, 0.04, `
    line: npo
    guaranteed_indexation: 0.02
    profit_share: 0
    heirs_in_accumulation: false
    heirs_in_payout: false
    contributions_affect_benefit: false
    contribution_stop_rate: 0.02
    exits:
      - {flow: surrender, rate: %.4[2]f, pays: shares, income_share: 0.5}
    payouts:
      - {form: life, certain_months: 36}`},
	longTermSavings: {"ds", 190, 0.02, 0, `
    line: ds
    guarantee_years: 5
    guarantee_cost: 0.00045
    vesting_years: 15
    lump_sum_below: 411750
    lump_sum_growth: 0.04
    exits:
      - {flow: hardship, rate: 0.0015}
      - {flow: transfer, rate: [0, 0, 0, 0, 0, 0.01]}
      - ` + surrender + `
    payouts:
      - {form: life, share: 0.3, divisor_months: {male: 228, female: 324}}
      - {form: term, share: 0.5, months: 120}
      - {form: lump_sum, share: 0.2}`},
}

const commonTerms = `
    mortality: fund
    direct_expense: %.2[1]f
    indirect_expense: 30
    technical_rate: %.4[3]f
    retirement_age: {male: 60, female: 55}`

const madeUpMark = "# Made up by npfval generate. It describes no real fund."

const basisHead = madeUpMark + `
# The life table is the published one of the example fund: see examples/fund/README.md in the npfval project.
name: made-up fund at %[1]s
return_from: forward
inflation: {%[2]d: 0.06, %[3]d: 0.047, %[4]d: 0.04}
mortality:
  fund:
    file: life-table.csv
    improvement: {male: 0.008, female: 0.006}
    base_year: 2022
regimes:
  ops:%[5]s
    fixed_fee: 0.0075
    variable_fee: 0.15
    ops_reserve_rate: 0.000125
    manager_fee_on_assets: 0.0013
    depositary_fee: 0.000065
    necessary_expenses: 0.0001
    guarantee_contribution: 0.000125
  legacy:%[5]s
    own_funds_share: 0.15
    insurance_reserve_share: 0.02
    manager_fee_on_income: 0.0333
    depositary_fee: 0.000025
    necessary_expenses: 0.000084
    guarantee_contribution: 0.0005
  reformed:%[5]s
    fixed_fee: 0.006
    variable_fee: 0.2
    variable_fee_above_indicator: 0.25
    indicator: 0.09
    manager_fee_on_income: 0.0333
    depositary_fee: 0.000025
    necessary_expenses: 0.000084
    guarantee_contribution: 0.0005
schemes:`

func schemeNames(o Options) (names [len(products)][]basis.SchemeName) {
	for i := range max(o.Schemes, len(products)) {
		p := i % len(products)
		name := products[p].name
		if variant := i / len(products); variant > 0 {
			name = fmt.Sprintf("%s-%03d", name, variant)
		}
		names[p] = append(names[p], basis.SchemeName(name))
	}
	return names
}

// BasisFiles returns the fund's basis as files.
func BasisFiles(o Options) *basisv1.BasisFiles {
	year, yearToDate := o.Date.Year(), ""
	if !o.Date.IsYearEnd() {
		yearToDate = fmt.Sprintf("\n    ytd_return: %.4f", 0.09*float64(o.Date.Time().YearDay())/365)
	}
	var text bytes.Buffer
	fmt.Fprintf(&text, basisHead, o.Date, year+1, year+2, year+3, yearToDate)
	random := rand.New(rand.NewPCG(o.Seed, 61))
	for p, names := range schemeNames(o) {
		for variant, name := range names {
			expense, exit, technical := products[p].expense, products[p].exit, products[p].technical
			if variant > 0 {
				expense, exit, technical = expense*(0.5+random.Float64()), exit*(0.5+random.Float64()), technical*(0.5+random.Float64())
			}
			fmt.Fprintf(&text, "\n  %s:", name)
			fmt.Fprintf(&text, commonTerms+products[p].terms, expense, exit, technical)
		}
	}
	text.WriteByte('\n')
	return &basisv1.BasisFiles{
		Document: &commonv1.File{Name: "basis.yaml", Content: text.Bytes()},
		Tables:   []*commonv1.File{{Name: "life-table.csv", Content: []byte(examples.LifeTable)}},
	}
}

// Basis returns the fund's basis.
func Basis(o Options) (*basis.Basis, error) { return basisfile.Parse(BasisFiles(o)) }

// IsMadeUp reports whether a basis document came from BasisFiles.
func IsMadeUp(document []byte) bool { return bytes.HasPrefix(document, []byte(madeUpMark)) }
