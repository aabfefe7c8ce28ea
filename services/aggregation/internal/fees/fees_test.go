package fees

import (
	"strings"
	"testing"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/fee"
	feev1 "github.com/npfval/npfval/pkg/gen/npfval/fee/v1"
)

func firstYear() *feev1.CalculateFeeRequest {
	return &feev1.CalculateFeeRequest{
		PeriodStart: "2025-12-22", PeriodEnd: "2025-12-31", AssetsEnd: "1010", UnpaidEnd: "1", Indicator: "0.1",
		Flows: []*feev1.ReserveFlow{{Date: "2025-12-22", Amount: "1000"}},
	}
}

func TestAFirstYearNeedsNoOpeningFigures(t *testing.T) {
	c, err := service{}.CalculateFee(t.Context(), firstYear())
	if err != nil || c.GetIncome() != "9.00" || c.GetBenchmarkIncome() != "90.00" || c.GetDays() != 10 {
		t.Error(c, err)
	}
}

func TestABadRequestIsRefusedAtItsField(t *testing.T) {
	type request = feev1.CalculateFeeRequest
	for field, spoil := range map[string]func(*request){
		"assets_start":    func(r *request) { r.PeriodStart, r.UnpaidStart = "2025-01-01", "0" },
		"indicator":       func(r *request) { r.Indicator = "" },
		"deposit_rates":   func(r *request) { r.DepositRates = map[string]string{"2024-12": "0.1"} },
		"rate_above":      func(r *request) { r.Rate = "0.2" },
		"flows[0].amount": func(r *request) { r.Flows[0].Amount = "1e999999999" },
		"flows[0].kind":   func(r *request) { r.Flows[0].Kind = 257 },
	} {
		r := firstYear()
		spoil(r)
		if _, err := (service{}).CalculateFee(t.Context(), r); len(fault.All(err)) != 1 || fault.All(err)[0].Place.Column != field {
			t.Errorf("%s: got %v", field, err)
		}
	}
}

func TestKindsHaveTheAPIsNumbers(t *testing.T) {
	for _, kind := range fee.Kinds() {
		if name := feev1.ReserveFlowKind(kind).String(); name != "RESERVE_FLOW_KIND_"+strings.ToUpper(kind.String()) {
			t.Errorf("%s is %s", kind, name)
		}
	}
}
