package category

import (
	"github.com/npfval/npfval/pkg/internal/enum"
)

// Regime is a set of fee rules, with an expense cap of its own (836-P 5.13).
type Regime uint8

// The values of Regime.
const (
	RegimeOPS      Regime = iota + 1 // mandatory pension insurance
	RegimeLegacy                     // pension contracts under the rules before 2024
	RegimeReformed                   // later pension contracts, and long-term savings
)

var regimeNames = []string{"", "ops", "legacy", "reformed"}

// String returns the name used in input files.
func (r Regime) String() string { return enum.Name(regimeNames, r) }

// Regimes returns every Regime, in order.
func Regimes() []Regime { return enum.All[Regime](regimeNames) }
