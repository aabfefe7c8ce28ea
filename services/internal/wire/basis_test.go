package wire

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/fault"
	basisv1 "github.com/npfval/npfval/pkg/gen/npfval/basis/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/pkg/mortality"
)

func sparseBasis() *basisv1.Basis {
	table := &basisv1.LifeTable{Q: []float64{0.5, 1}}
	return &basisv1.Basis{
		ReturnFrom: basisv1.ReturnSource_RETURN_SOURCE_SPOT,
		Mortality:  []*basisv1.MortalityAssumption{{Name: "m", Male: table, Female: table}},
		Schemes: []*basisv1.SchemeTerms{{
			Name: "s", Line: commonv1.Line_LINE_NPO, Mortality: "m",
			Exits:   []*basisv1.SchemeExit{{Flow: commonv1.FlowKind_FLOW_KIND_SURRENDER}},
			Payouts: []*basisv1.SchemePayout{{Form: basisv1.PayoutForm_PAYOUT_FORM_LIFE}},
		}},
	}
}

func TestUnsetFieldsOfABasisHaveTheFilesDefaults(t *testing.T) {
	b, err := BasisFromProto(sparseBasis())
	if err != nil {
		t.Fatal(err)
	}
	want := &basis.Scheme{
		Line: category.NPO, Mortality: "m", ProfitShare: 1, HeirsInAccumulation: true, HeirsInPayout: true, ContributionsAffectBenefit: true,
		Exits:   []basis.Exit{{Flow: cashflow.Surrender, Pays: basis.PaysBalance, ContributionsShare: []float64{1}, IncomeShare: []float64{1}}},
		Payouts: []basis.Payout{{Form: basis.FormLife, Share: 1}},
	}
	if diff := cmp.Diff(want, b.Schemes["s"]); diff != "" || b.Mortality["m"].Multiplier != mortality.Both(1.0) {
		t.Error(diff, b.Mortality["m"])
	}
}

func TestABadBasisMessageIsRefusedAtItsField(t *testing.T) {
	for field, spoil := range map[string]func(*basisv1.Basis){
		"return_from":              func(b *basisv1.Basis) { b.ReturnFrom = 257 },
		"inflation":                func(b *basisv1.Basis) { b.Inflation = []*basisv1.YearlyValue{{Year: 2026}, {Year: 2025}} },
		"regimes":                  func(b *basisv1.Basis) { b.Regimes = []*basisv1.RegimeFees{{}} },
		"schemes":                  func(b *basisv1.Basis) { b.Schemes = append(b.Schemes, b.Schemes[0]) },
		"schemes.s.technical_rate": func(b *basisv1.Basis) { b.Schemes[0].TechnicalRate = math.NaN() },
		"schemes.s.exits[0].pays":  func(b *basisv1.Basis) { b.Schemes[0].Exits[0].Pays = -1 },
		"mortality.m.file.male":    func(b *basisv1.Basis) { b.Mortality[0].Male = &basisv1.LifeTable{Q: []float64{1.5}} },
		"mortality.m.file.female":  func(b *basisv1.Basis) { b.Mortality[0].Female = nil },
	} {
		message := sparseBasis()
		spoil(message)
		if _, err := BasisFromProto(message); len(fault.All(err)) != 1 || fault.All(err)[0].Place.Column != field {
			t.Errorf("%s: got %v", field, err)
		}
	}
}
