package basis

import (
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/internal/enum"
)

// ExitAmount says what a member receives on leaving.
type ExitAmount uint8

// The values of ExitAmount.
const (
	PaysBalance ExitAmount = iota + 1
	PaysGuaranteed
	PaysShares
)

var exitAmountNames = []string{"", "balance", "guaranteed", "shares"}

// String returns the name used in input files.
func (e ExitAmount) String() string { return enum.Name(exitAmountNames, e) }

// ExitAmounts returns every ExitAmount, in order.
func ExitAmounts() []ExitAmount { return enum.All[ExitAmount](exitAmountNames) }

// Exit is one way of leaving before retirement.
type Exit struct {
	// Flow is Transfer, Surrender or Hardship.
	Flow cashflow.Kind
	// Rate is the yearly share of members who leave this way.
	Rate ByContractYear
	Pays ExitAmount
	// ContributionsShare and IncomeShare apply under PaysShares.
	ContributionsShare, IncomeShare ByContractYear
}
