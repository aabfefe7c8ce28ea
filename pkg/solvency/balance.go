package solvency

import (
	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/money"
)

// Pool is one side of a fund: its pension reserves, its pension savings or its own funds.
type Pool struct {
	// Value and Net are the liabilities to members with and without the fund's own expenses. The own funds have neither.
	Value, Net       decimal.Decimal
	Payables, Assets decimal.Decimal
}

// Liabilities returns what the pool's own assets must cover (standard 6.3.3, 6.3.4).
func (p Pool) Liabilities() decimal.Decimal { return p.Net.Add(p.Payables) }

// Shortage returns how far the pool's assets fall short (standard 6.3.11).
func (p Pool) Shortage() decimal.Decimal { return money.Positive(p.Liabilities().Sub(p.Assets)) }

// Cover is a fund's assets against its liabilities.
type Cover struct {
	Liabilities, Assets decimal.Decimal
}

// Deficit returns how far the assets fall short (standard 6.3.14).
func (c Cover) Deficit() decimal.Decimal { return money.Positive(c.Liabilities.Sub(c.Assets)) }

// DeficitShare returns the deficit as a fraction of the liabilities (standard 6.4.2).
func (c Cover) DeficitShare() float64 {
	share, _ := Ratio(c.Deficit(), c.Liabilities)
	return share
}

// Balance draws up the whole fund's actuarial balance (standard 6.3.12), with the cap of 6.3.13 and without it.
// Under the cap a pool of members' money counts only up to what it owes, since its surplus can pay nobody else.
func Balance(own Pool, members ...Pool) (capped, uncapped Cover) {
	liabilities, counted, all := own.Payables, own.Assets, own.Assets
	for _, pool := range members {
		liabilities = decimal.Sum(liabilities, pool.Value, pool.Payables)
		counted = counted.Add(decimal.Min(pool.Assets, money.Positive(pool.Liabilities())))
		all = all.Add(pool.Assets)
	}
	return Cover{liabilities, counted}, Cover{liabilities, all}
}
