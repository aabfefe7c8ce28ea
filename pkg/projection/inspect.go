package projection

import (
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
)

// Return gives a calendar year's gross return, and the return net of a regime's charges (836-P 5.15).
// The year must not have ended by the valuation date.
func (e *Engine) Return(regime category.Regime, code currency.Code, year int) (gross, net float64, err error) {
	fees, offset := e.basis.Regimes[regime], year-e.timeline.ValuationYear()
	switch {
	case fees == nil:
		return 0, 0, errNoRegime(regime)
	case !e.isOpen(offset):
		return 0, 0, fault.Invalid("YEAR_ENDED", "%d has ended by the valuation date", year)
	case offset == 0 && len(fees.YTDReturn) == 0:
		return 0, 0, fault.Invalid("MISSING_YTD_RETURN", "the basis has no regimes.%s.ytd_return", regime)
	}
	m, err := e.discounter.market(code)
	if err != nil {
		return 0, 0, err
	}
	gross = e.grossReturn(m, fees, offset)
	net, _ = afterCharges(regime, fees, year, gross)
	return gross, net, nil
}

func errNoRegime(regime category.Regime) error {
	return fault.Invalid("MISSING_REGIME", "the basis has no regimes.%s", regime)
}

// OpeningBalance returns a contract's balance in its own currency. For an account that accumulates or is being
// exhausted, that includes the income earned and not yet credited. The contract must be in scope.
func (e *Engine) OpeningBalance(c *contract.Contract) (float64, error) {
	k, err := e.admit(c)
	if err != nil {
		return 0, err
	}
	if c.Stage != category.Accumulation && c.Stage != category.Exhaustion {
		return c.Balance.Value, nil
	}
	var m member
	m.read(k, c)
	return m.openingBalance(), nil
}

// Forward returns the one-year forward rate of a projection year, counted from 1, on the curve that the scenario
// discounts on. Under the mid-year convention it is flat after year 30.
func (d *Discounter) Forward(code currency.Code, year int) (float64, error) {
	m, err := d.market(code)
	if err != nil {
		return 0, err
	}
	return m.forward(12 * max(year, 1)), nil
}
