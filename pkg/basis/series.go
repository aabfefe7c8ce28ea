package basis

// Step is a value that holds from a calendar year on.
type Step struct {
	Year  int
	Value float64
}

// Yearly is a value by calendar year: steps in rising order of year. The first step also covers earlier years.
// An empty series is zero throughout.
type Yearly []Step

// Constant returns a series with one value for every year.
func Constant(value float64) Yearly { return Yearly{{Value: value}} }

// At returns the value for a year.
func (y Yearly) At(year int) float64 {
	if len(y) == 0 {
		return 0
	}
	i := len(y) - 1
	for i > 0 && y[i].Year > year {
		i--
	}
	return y[i].Value
}

// Index compounds the series as a growth rate over the years after base, up to and including year.
func (y Yearly) Index(base, year int) float64 {
	index := 1.0
	for i := base + 1; i <= year; i++ {
		index *= 1 + y.At(i)
	}
	return index
}

// ByContractYear is a value for each year of a contract. The last entry holds on; an empty list is zero throughout.
type ByContractYear []float64

// At returns the value for a contract year, counted from 1.
func (b ByContractYear) At(contractYear int) float64 {
	if len(b) == 0 {
		return 0
	}
	return b[min(contractYear, len(b))-1]
}
