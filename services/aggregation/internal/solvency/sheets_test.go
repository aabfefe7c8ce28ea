package solvency

import (
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/fault"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
)

// request reads JSON written with single quotes, after replacing each old text in it by the new one.
func request[M proto.Message](t *testing.T, into M, text string, oldNew ...string) M {
	t.Helper()
	for pair := range slices.Chunk(oldNew, 2) {
		if !strings.Contains(text, pair[0]) {
			t.Fatalf("the request has no %q", pair[0])
		}
		text = strings.Replace(text, pair[0], pair[1], 1)
	}
	if err := protojson.Unmarshal([]byte(strings.ReplaceAll(text, "'", `"`)), into); err != nil {
		t.Fatal(err)
	}
	return into
}

// A refusal is an edit to a sound request, and the one fault that it must cause.
type refusal struct {
	old, new string
	reason   fault.Reason
	column   string
}

func (r refusal) check(t *testing.T, err error) {
	t.Helper()
	if faults := fault.All(err); len(faults) != 1 || faults[0].Reason != r.reason || faults[0].Place.Column != r.column {
		t.Errorf("with %q for %q: got %v, want %s at %s", r.new, r.old, err, r.reason, r.column)
	}
}

const (
	ownFunds = `'own_funds': {'payables': '1', 'assets': '2', 'servicing_expenses': '30', 'investment_expenses': '40', 'fees_reserves': '5', 'fees_savings': '6'}`
	valued   = `'valuation': {'date': '2027-12-31', 'total': '1725.00',
		'lines': [{'line': 'LINE_OPS', 'liability': '1000.00', 'line_margin': '90.00'},
			{'line': 'LINE_NPO', 'liability': '520.00', 'line_margin': '17.00'}, {'line': 'LINE_DS', 'liability': '205.00', 'line_margin': '5.00'}],
		'schemes': [{'scheme': 'ops', 'line': 'LINE_OPS', 'present_value': '910.00', 'solidary_value': '0.00'},
			{'scheme': 'a', 'line': 'LINE_NPO', 'present_value': '450.00', 'solidary_value': '0.00'},
			{'scheme': 'b', 'line': 'LINE_NPO', 'present_value': '-50.00', 'solidary_value': '100.00'},
			{'scheme': 'c', 'line': 'LINE_DS', 'present_value': '200.00', 'solidary_value': '0.00'}]}`
	bySchemeRequest = `{'inputs': {'pension_savings': {'payables': '0', 'assets': '990'}, ` + ownFunds + `,
		'schemes': [{'name': 'a', 'payables': '0', 'assets': '9000'}, {'name': 'b', 'payables': '3', 'assets': '0'}, {'name': 'c', 'payables': '0', 'assets': '0'}],
		'insurance_reserve': {'payables': '7', 'assets': '32'}}, ` + valued + `}`
	pooledRequest = `{'inputs': {'pension_savings': {'payables': '0', 'assets': '990'}, ` + ownFunds + `,
		'pension_reserves': {'payables': '3', 'assets': '700'}}, ` + valued + `}`
)

func TestDeficitTakesItsLiabilitiesFromAValuation(t *testing.T) {
	// The savings are short by 10, and the own funds by 58.
	for text, want := range map[string]string{
		bySchemeRequest: "368.00", // 0 + 103 + 200 + 17 + 5 + 7 − 32
		pooledRequest:   "96.00",  // 725 + 3 − 700
	} {
		got, err := new(server).ComputeDeficit(t.Context(), request(t, &solvencyv1.ComputeDeficitRequest{}, text))
		if err != nil || got.GetDeficit() != want || len(got.GetNotes()) != 3 {
			t.Errorf("got %v, %v; want a deficit of %s with its notes", got, err, want)
		}
	}
}

func TestDeficitRefusals(t *testing.T) {
	for _, r := range []refusal{
		{`'fees_savings': '6'`, `'fees_savings': ''`, "MISSING_INPUT", "own_funds.fees_savings"},
		{ownFunds + ",", "", "MISSING_INPUT", "own_funds"},
		{`'assets': '990'`, `'assets': '-990'`, "OUT_OF_RANGE", "pension_savings.assets"},
		{`'assets': '990'`, `'assets': '1e30'`, "OUT_OF_RANGE", "pension_savings.assets"},
		{`'assets': '990'`, `'assets': 'NaN'`, "INVALID_NUMBER", "pension_savings.assets"},
		{`'assets': '990'`, `'assets': '990', 'liabilities': '1000.01'`, "CONTRADICTORY_INPUT", "pension_savings.liabilities"},
		{`'insurance_reserve'`, `'pension_reserves': {}, 'insurance_reserve'`, "CONTRADICTORY_INPUT", "pension_reserves"},
		{`'insurance_reserve'`, `'risk_margin_ds': '0', 'insurance_reserve'`, "CONTRADICTORY_INPUT", "risk_margin_ds"},
		{`{'name': 'b', 'payables': '3', 'assets': '0'},`, "", "CONTRADICTORY_INPUT", "schemes"},
		{`{'name': 'b',`, `{'name': 'a', 'payables': '0', 'assets': '0'}, {'name': 'b',`, "CONTRADICTORY_INPUT", "schemes[1].name"},
		{`{'name': 'b',`, `{'name': 'ops', 'payables': '0', 'assets': '0'}, {'name': 'b',`, "CONTRADICTORY_INPUT", "schemes[1].name"},
		{`'scheme': 'ops', 'line': 'LINE_OPS'`, `'line': 'LINE_DS'`, "CONTRADICTORY_INPUT", "schemes"},
		{`'2027-12-31'`, `'31.12.2027'`, "INVALID_RESULT", "date"},
		{`'total': '1725.00'`, `'total': '1.00'`, "INVALID_RESULT", "total"},
	} {
		_, err := new(server).ComputeDeficit(t.Context(), request(t, &solvencyv1.ComputeDeficitRequest{}, bySchemeRequest, r.old, r.new))
		r.check(t, err)
	}
}

const balanceRequest = `{'inputs': {'materiality': '0.05',
	'pension_savings': {'assets': '1150', 'payables': '10', 'book_liabilities': '990',
		'values': {'value': '1000', 'floored_value': '1010', 'floored_net_value': '970', 'reported_value': '1100'},
		'signed_contracts': {'signed': '10', 'share_in_force': '0.35', 'in_force': '100'},
		'reserve': {'book': '200', 'other_reserves': '5', 'norm_rate': '0.1', 'norm_base': '1001'},
		'receipts': {'under_one_year': '100', 'one_to_three_years': '0', 'three_to_five_years': '0'},
		'payments': {'under_one_year': '95', 'one_to_three_years': '0', 'three_to_five_years': '0'}},
	'own_funds': {'assets': '30', 'payables': '1', 'receipts': {'under_one_year': '30', 'one_to_three_years': '0', 'three_to_five_years': '0'}},
	'payout_reserve': {'funds': '99', 'liabilities': '100', 'norm': '1'}}}`

func TestSignedContractsEnterEveryCheck(t *testing.T) {
	got, err := new(server).ReviewBalance(t.Context(), request(t, &solvencyv1.ReviewBalanceRequest{}, balanceRequest))
	if err != nil {
		t.Fatal(err)
	}
	standard, maturity := got.GetBalances()[0], got.GetMaturity()
	for name, c := range map[string][2]string{
		"addition":       {got.GetSignedContracts()[0].GetAddition(), "35.00"},
		"excess":         {got.GetAdequacy()[0].GetExcess(), "45.00"},
		"liabilities":    {standard.GetLiabilities(), "1056.00"},
		"capped assets":  {standard.GetCapped().GetAssets(), "1045.00"},
		"deficit":        {standard.GetCapped().GetDeficit(), "11.00"},
		"cap effect":     {standard.GetCapEffect(), "135.00"},
		"actual reserve": {got.GetReserves()[0].GetActual(), "100.00"},
		"norm":           {got.GetReserves()[0].GetNorm(), "100.10"},
		"first year":     {maturity[0].GetCumulativeSurplus().GetUnderOneYear(), "-5.00"},
		"whole fund":     {maturity[1].GetCumulativeSurplus().GetFiveYearsAndMore(), "179.00"},
	} {
		if c[0] != c[1] {
			t.Errorf("%s = %s, want %s", name, c[0], c[1])
		}
	}
	verdicts := []bool{
		got.GetAdequacy()[0].GetAdequate(), got.GetAdequate(), got.GetReserves()[0].GetMet(), got.GetSufficiency()[0].GetMet(),
		maturity[0].GetMatched(), maturity[1].GetMatched(),
	}
	if want := []bool{true, false, false, false, false, true}; !slices.Equal(verdicts, want) {
		t.Errorf("verdicts = %v, want %v", verdicts, want)
	}
}

func TestBalanceRefusals(t *testing.T) {
	for _, r := range []refusal{
		{`'materiality': '0.05',`, "", "MISSING_INPUT", "materiality"},
		{`'0.05'`, `'5'`, "OUT_OF_RANGE", "materiality"},
		{`, 'norm': '1'`, "", "MISSING_INPUT", "payout_reserve.norm"},
		{`'share_in_force': '0.35', `, "", "MISSING_INPUT", "pension_savings.signed_contracts.share_in_force"},
		{`'in_force': '100'`, `'in_force': '0'`, "CONTRADICTORY_INPUT", "pension_savings.signed_contracts.in_force"},
		{`, 'norm_rate': '0.1', 'norm_base': '1001'`, "", "MISSING_INPUT", "pension_savings.reserve.norm"},
		{`'norm_rate'`, `'norm': '5', 'norm_rate'`, "CONTRADICTORY_INPUT", "pension_savings.reserve.norm"},
		{`'value': '1000', `, "", "MISSING_INPUT", "pension_savings.values.value"},
		{`'floored_net_value': '970', `, "", "MISSING_INPUT", "pension_savings.values.floored_net_value"},
		{`'reported_value': '1100'`, `'reported_value': '999'`, "CONTRADICTORY_INPUT", "pension_savings.values.reported_value"},
		{`'under_one_year': '100'`, `'under_one_year': '2000'`, "CONTRADICTORY_INPUT", "pension_savings.receipts"},
		{`, 'receipts': {'under_one_year': '30', 'one_to_three_years': '0', 'three_to_five_years': '0'}`, "", "MISSING_INPUT", "own_funds.receipts"},
		{`{'inputs'`, `{'valuation': {'date': '2022-12-31'}, 'inputs'`, "INVALID_RESULT", "lines"},
	} {
		_, err := new(server).ReviewBalance(t.Context(), request(t, &solvencyv1.ReviewBalanceRequest{}, balanceRequest, r.old, r.new))
		r.check(t, err)
	}
}

const rollRequest = `{'inputs': {'contributions': '50', 'payments': '20', 'investment_income': '-3'},
	'analysis': {'previous_total': '1000.00', 'total': '1045.00', 'steps': [
		{'cause': 'CAUSE_DATA', 'effect': '31.00'}, {'cause': 'CAUSE_CURVE', 'effect': '20.00'}, {'cause': 'CAUSE_ASSUMPTION', 'effect': '-6.00'}]}}`

func TestRollForwardFromAnAnalysis(t *testing.T) {
	got, err := new(server).ComputeRollForward(t.Context(), request(t, &solvencyv1.ComputeRollForwardRequest{}, rollRequest))
	if err != nil {
		t.Fatal(err)
	}
	var amounts []string
	for _, m := range got.GetMovements() {
		amounts = append(amounts, m.GetAmount())
	}
	if want := []string{"50.00", "-20.00", "-3.00", "14.00", "4.00"}; !slices.Equal(amounts, want) || !got.GetExperienceDerived() {
		t.Errorf("movements = %v, want %v with the last derived", amounts, want)
	}

	got, err = new(server).ComputeRollForward(t.Context(),
		request(t, &solvencyv1.ComputeRollForwardRequest{}, rollRequest, `'payments'`, `'experience': '4.01', 'payments'`))
	if err != nil || got.GetCloses() || len(got.GetWarnings()) != 1 {
		t.Errorf("a kopeck too much: got %v, %v", got, err)
	}
	for _, r := range []refusal{
		{`'20',`, `'-20',`, "OUT_OF_RANGE", "payments"},
		{`'payments'`, `'closing': '1', 'payments'`, "CONTRADICTORY_INPUT", "closing"},
		{`'31.00'`, `'32.00'`, "INVALID_RESULT", "steps"},
	} {
		_, err := new(server).ComputeRollForward(t.Context(), request(t, &solvencyv1.ComputeRollForwardRequest{}, rollRequest, r.old, r.new))
		r.check(t, err)
	}
}
