// Package category holds the 14 kinds of obligation that 836-P item 4 values separately.
package category

import (
	"github.com/npfval/npfval/pkg/internal/enum"
)

// Line is a line of business.
type Line uint8

// The values of Line.
const (
	OPS Line = iota + 1 // mandatory pension insurance
	NPO                 // non-state pensions
	DS                  // long-term savings
)

var lineNames = []string{"", "ops", "npo", "ds"}

// String returns the name used in input files.
func (l Line) String() string { return enum.Name(lineNames, l) }

// Lines returns every Line, in order.
func Lines() []Line { return enum.All[Line](lineNames) }

// Stage is what an obligation consists of at the valuation date.
type Stage uint8

// The values of Stage.
const (
	Life         Stage = iota + 1 // a pension in payment for life
	Term                          // a pension in payment for a fixed term
	Exhaustion                    // a pension in payment until the account runs out
	Accumulation                  // an account not yet in payment
	Solidary                      // a sponsor's pooled account
	Payable                       // a sum already due
)

var stageNames = []string{"", "life", "term", "exhaustion", "accumulation", "solidary", "payable"}

// String returns the name used in input files.
func (s Stage) String() string { return enum.Name(stageNames, s) }

// Stages returns every Stage, in order.
func Stages() []Stage { return enum.All[Stage](stageNames) }

// Category is a line and a stage that the regulation values separately. Categories count from 1, in the regulation's order.
type Category uint8

// The categories of 836-P 4.1 to 4.3.
const (
	OPSLife Category = iota + 1
	OPSTerm
	OPSAccumulation
	OPSPayable
	NPOLife
	NPOTerm
	NPOExhaustion
	NPOAccumulation
	NPOSolidary
	NPOPayable
	DSLife
	DSTerm
	DSAccumulation
	DSPayable
)

// Count is the number of categories.
const Count = int(DSPayable)

var definitions = [Count + 1]struct {
	line   Line
	stage  Stage
	symbol string
}{
	OPSLife:         {OPS, Life, "ДПНП"},
	OPSTerm:         {OPS, Term, "ДПСПВ"},
	OPSAccumulation: {OPS, Accumulation, "ДПН"},
	OPSPayable:      {OPS, Payable, "ПОПС"},
	NPOLife:         {NPO, Life, "ДППП"},
	NPOTerm:         {NPO, Term, "ДПСП"},
	NPOExhaustion:   {NPO, Exhaustion, "ДПИП"},
	NPOAccumulation: {NPO, Accumulation, "ДПДН"},
	NPOSolidary:     {NPO, Solidary, "ОСПС"},
	NPOPayable:      {NPO, Payable, "ПНПО"},
	DSLife:          {DS, Life, "ДППВ"},
	DSTerm:          {DS, Term, "ДПСВ"},
	DSAccumulation:  {DS, Accumulation, "ДПНДС"},
	DSPayable:       {DS, Payable, "ППДС"},
}

var byLineAndStage, categoryNames = func() (index [DS + 1][Payable + 1]Category, names []string) {
	names = []string{""}
	for c := OPSLife; c <= DSPayable; c++ {
		index[c.Line()][c.Stage()] = c
		names = append(names, c.Line().String()+"_"+c.Stage().String())
	}
	return index, names
}()

// Of returns the category of a line and a stage, and false if the regulation has none.
func Of(line Line, stage Stage) (Category, bool) {
	if line > DS || stage > Payable {
		return 0, false
	}
	c := byLineAndStage[line][stage]
	return c, c != 0
}

// All returns the 14 categories, in order.
func All() []Category { return enum.All[Category](categoryNames) }

// String returns a name such as "ops_life".
func (c Category) String() string { return enum.Name(categoryNames, c) }

// Line returns the category's line of business.
func (c Category) Line() Line { return definitions[c].line }

// Stage returns the category's stage.
func (c Category) Stage() Stage { return definitions[c].stage }

// Symbol returns the regulation's abbreviation for the category's best estimate (836-P 5.2).
func (c Category) Symbol() string { return definitions[c].symbol }

// SharesLineMargin reports whether the category's flows enter its line's risk margin (836-P 5.5).
func (c Category) SharesLineMargin() bool { return c.Stage() != Solidary && c.Stage() != Payable }
