// Package generate makes up a fund of any size: a register, its basis and market data. The same options give the same fund.
package generate

import (
	"iter"
	"math/rand/v2"
	"strconv"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/fault"
)

// Options describe a fund.
type Options struct {
	// Contracts is the number of rows. The first 14 hold one of each category.
	Contracts int
	Seed      uint64
	// Date is the valuation date.
	Date calendar.Date
	// Schemes spreads the rows over this many schemes, each with terms of its own. Zero means the usual five.
	Schemes int
	// RowRates gives every account and pension a guaranteed rate of its own.
	RowRates bool
	// ForeignCurrencies puts one in fifty of the non-state pension rows in dollars, euros or yuan.
	ForeignCurrencies bool
}

const (
	mostContracts       = 900_000_000 // as many as there are insurance numbers to give out
	mostSchemes         = 2000
	firstYear, lastYear = 2000, 2100
)

// Validate returns the first fault of the options, placed at its flag.
func (o Options) Validate() error {
	switch {
	case o.Contracts < 1 || o.Contracts > mostContracts:
		return fault.Invalid("OUT_OF_RANGE", "must be from 1 to %d", mostContracts).Field("--contracts", strconv.Itoa(o.Contracts))
	case o.Date.IsZero() || o.Date.Year() < firstYear || o.Date.Year() > lastYear:
		return fault.Invalid("OUT_OF_RANGE", "must be in the years %d to %d", firstYear, lastYear).Field("--date", o.Date.String())
	case o.Schemes != 0 && (o.Schemes < len(products) || o.Schemes > mostSchemes):
		return fault.Invalid("OUT_OF_RANGE", "must be from %d to %d", len(products), mostSchemes).Field("--schemes", strconv.Itoa(o.Schemes))
	}
	return nil
}

// Row is one row of the register.
type Row struct {
	contract.Contract
	// Number counts from 1. The row's identifiers follow from it.
	Number    int
	DeathDate calendar.Date
}

// Rows yields the register. A few rows have ended, and so are out of scope. The Row is reused.
func Rows(o Options) iter.Seq[*Row] {
	return func(yield func(*Row) bool) {
		d := drawer{Options: o, Rand: rand.New(rand.NewPCG(o.Seed, 836)), schemes: schemeNames(o)}
		var row Row
		for number := 1; number <= o.Contracts; number++ {
			row = Row{Number: number}
			d.row(&row)
			if !yield(&row) {
				return
			}
		}
	}
}

// Contracts returns the rows that are in scope at the valuation date.
func Contracts(o Options) []contract.Contract {
	contracts := make([]contract.Contract, 0, o.Contracts)
	for row := range Rows(o) {
		if row.InScope(o.Date) {
			contracts = append(contracts, row.Contract)
		}
	}
	return contracts
}
