package cashflow

import (
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/internal/enum"
)

// Direction says whether money leaves or enters the fund.
type Direction uint8

// The values of Direction.
const (
	Out Direction = iota + 1
	In
)

var directionNames = []string{"", "out", "in"}

// String returns the name used in input files.
func (d Direction) String() string { return enum.Name(directionNames, d) }

// Directions returns every Direction, in order.
func Directions() []Direction { return enum.All[Direction](directionNames) }

// Flow is one cash flow with the characteristics of 836-P 5.1.
type Flow struct {
	Kind      Kind
	Direction Direction
	Currency  currency.Code
	// Amount is what changes hands if the flow happens, in its currency.
	Amount      float64
	Probability float64
	// Date is the payment date. For a flow over a period it is the period's start if the flow is
	// outgoing and its end if incoming (836-P 5.14).
	Date calendar.Date
	// PeriodStart and PeriodEnd are zero for a flow with an exact date.
	PeriodStart, PeriodEnd calendar.Date
}

// Expected returns amount × probability, positive for an outflow and negative for an inflow (836-P 5.1).
func (f Flow) Expected() float64 {
	if f.Direction == In {
		return -f.Amount * f.Probability
	}
	return f.Amount * f.Probability
}
