// Package curve turns the published history of government yields into the discount rate of 836-P 5.14,
// and pins curves and exchange rates in snapshots.
package curve

import (
	"math"
	"sort"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/internal/enum"
	"github.com/npfval/npfval/pkg/internal/portable"
)

// Yield says what a curve's figures measure.
type Yield uint8

// The kinds of yield.
const (
	// YieldSpot is the zero-coupon rate that the regulation asks for.
	YieldSpot Yield = iota + 1
	// YieldPar is the US Treasury's daily curve, used as published.
	YieldPar
	// YieldToMaturity is ChinaBond's other curve. It is used only where that is expressly allowed.
	YieldToMaturity
	// YieldBootstrapped is an annual zero rate derived from the Treasury's par yields.
	YieldBootstrapped
)

var yieldNames = []string{"", "spot", "par", "to_maturity", "bootstrapped"}

// String returns the kind's name.
func (y Yield) String() string { return enum.Name(yieldNames, y) }

// Source identifies a file that figures came from.
type Source struct {
	// Format names the file's layout, such as "moex-archive".
	Format string
	// Name is the file's name without its folder.
	Name string
	// SHA256 is the hash of the file's content, in hexadecimal.
	SHA256 string
}

// Observation is a tenor's rate on one day.
type Observation struct {
	Date calendar.Date
	Rate float64
}

// Tenor is one published term of a curve. Its rates are yearly fractions without the add-on.
type Tenor struct {
	Years float64
	// Spot is the latest value on or before the curve's date, and SpotDate its day.
	Spot     float64
	SpotDate calendar.Date
	// Mean is the average of Window: the ten latest values before the curve's date, oldest first.
	Mean   float64
	Window []Observation
}

// Curve is one government's curve on one date (836-P 5.14):
//
//	rate(m) = min(spot(m), mean(m)) + add-on
//	v(m)    = (1 + rate(m))^(−m/12)
//
// Spot and mean are interpolated separately, linearly in the rate, and are flat beyond both ends.
// A Curve must not be changed once it is in use.
type Curve struct {
	// Currency is RUB, CNY or USD.
	Currency currency.Code
	Date     calendar.Date
	Yield    Yield
	AddOn    float64
	// Tenors are in rising order of term. There is at least one.
	Tenors   []Tenor
	Sources  []Source
	Warnings []fault.Warning
}

// AddOn returns what is added to the government's rate for flows in a currency (836-P 5.14).
func AddOn(code currency.Code) float64 {
	const foreign = 0.02
	if code == currency.RUB {
		return 0
	}
	return foreign
}

// Flat returns a made-up curve whose discount rate is the given one at every term, with no add-on.
func Flat(code currency.Code, date calendar.Date, rate float64) *Curve {
	return &Curve{Currency: code.Curve(), Date: date, Yield: YieldSpot, Tenors: []Tenor{{Years: 1, Spot: rate, SpotDate: date, Mean: rate}}}
}

// Point is the discount rate for one term, with its parts.
type Point struct {
	Months int
	// Spot and Mean exclude the add-on.
	Spot, Mean float64
	Rate       float64
}

// MeanApplies reports whether the rate follows the mean, which it does when that is below the spot rate.
func (p Point) MeanApplies() bool { return p.Mean < p.Spot }

// DiscountFactor returns the present value of 1 paid at the point's term, compounded yearly.
func (p Point) DiscountFactor() float64 { return discount(p.Rate, p.Months) }

func discount(rate float64, months int) float64 { return portable.Pow(1+rate, -float64(months)/12) }

// At returns the point for a term in months.
func (c *Curve) At(months int) Point {
	years := float64(months) / 12
	next := sort.Search(len(c.Tenors), func(i int) bool { return c.Tenors[i].Years > years })
	below := &c.Tenors[max(next-1, 0)]
	spot, mean := below.Spot, below.Mean
	if 0 < next && next < len(c.Tenors) {
		above := &c.Tenors[next]
		weight := (years - below.Years) / (above.Years - below.Years)
		spot, mean = between(spot, above.Spot, weight), between(mean, above.Mean, weight)
	}
	return Point{Months: months, Spot: spot, Mean: mean, Rate: min(spot, mean) + c.AddOn}
}

// between interpolates. The conversion forbids a fused multiply-add, so that every processor gives the same digits.
func between(from, to, weight float64) float64 { return from + float64(weight*(to-from)) }

// Rate returns the discount rate for a term in months.
func (c *Curve) Rate(months int) float64 { return c.At(months).Rate }

// Spot returns the government's own rate for a term, with no mean and no add-on.
func (c *Curve) Spot(months int) float64 { return c.At(months).Spot }

// DiscountFactor returns the present value of 1 paid after the given number of months.
func (c *Curve) DiscountFactor(months int) float64 { return c.At(months).DiscountFactor() }

// Forward returns the yearly rate that the discount factors imply between two terms, from < to.
func (c *Curve) Forward(from, to int) float64 { return forward(c.Rate, from, to) }

// SpotForward is Forward on the plain spot curve.
func (c *Curve) SpotForward(from, to int) float64 { return forward(c.Spot, from, to) }

func forward(rate func(months int) float64, from, to int) float64 {
	growth := float64(float64(to)*math.Log1p(rate(to))) - float64(float64(from)*math.Log1p(rate(from)))
	return math.Expm1(growth / float64(to-from))
}

// QuoteDate returns the day of the newest quote in the curve.
func (c *Curve) QuoteDate() calendar.Date {
	var newest calendar.Date
	for _, tenor := range c.Tenors {
		newest = max(newest, tenor.SpotDate)
	}
	return newest
}
