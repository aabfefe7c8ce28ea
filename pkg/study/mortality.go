package study

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/mortality"
)

// Experience is what was observed among members of one sex and age. Entries for the same sex and age add up.
type Experience struct {
	Sex    mortality.Sex
	Age    int
	Deaths float64
	// Exposure is the person-years lived at that age, or with FromStart the number alive at its start.
	Exposure  float64
	FromStart bool
}

// Validate returns the entry's faults, placed at its fields.
func (e Experience) Validate() error {
	errs := []error{
		within("age", float64(e.Age), 0, mortality.OldestAge),
		within("deaths", e.Deaths, 0, largestCount),
		within("exposure", e.Exposure, 0, largestCount),
	}
	if e.Sex.String() == "" {
		errs = append(errs, fault.Invalid("MISSING_VALUE", "is required").Field("sex", ""))
	}
	if e.FromStart && e.Deaths > e.Exposure || e.Exposure == 0 && e.Deaths > 0 {
		errs = append(errs, fault.Invalid("DEATHS_EXCEED_EXPOSURE", "there are more deaths than people").Field("deaths", text(e.Deaths, 6)))
	}
	return errors.Join(errs...)
}

// atRisk returns the exposure that a yearly probability applies to. Those who died lived half their year, on average.
func (e Experience) atRisk() float64 {
	if e.FromStart {
		return e.Exposure
	}
	return e.Exposure + e.Deaths/2
}

// Mortality compares a fund's deaths with a life table.
type Mortality struct {
	Tables     mortality.BySex[mortality.Table]
	Experience []Experience
	// MinimumExposure leaves out a sex and age with less exposure than this.
	MinimumExposure float64
	// Confidence is the level of the interval, such as 0.95.
	Confidence float64
	// FutureFactor allows for later changes in mortality. 1 makes no allowance.
	FutureFactor mortality.BySex[float64]
}

// Omission says why an age does not count. It is empty for one that does.
type Omission string

// The values of Omission.
const (
	TooLittleExposure Omission = "too little exposure"
	OutsideTable      Omission = "outside the table"
)

// AgeResult is the experience of one age.
type AgeResult struct {
	Age                        int
	Exposure, Deaths, Expected float64
	Omitted                    Omission
}

// SexResult is the estimate for one sex, over the ages that count.
type SexResult struct {
	Sex              mortality.Sex
	Ages             []AgeResult
	Deaths, Expected float64
	// Ratio is actual over expected deaths, and Low to High its confidence interval.
	Ratio, Low, High float64
	// Multiplier is the ratio times the future factor.
	Multiplier float64
}

// MortalityResult holds an estimate for each sex that has experience.
type MortalityResult []SexResult

// Estimate finds the multipliers.
func (m Mortality) Estimate() (MortalityResult, error) {
	if err := m.validate(); err != nil {
		return nil, err
	}
	var result MortalityResult
	for _, sex := range mortality.Sexes() {
		r := m.tally(sex)
		if len(r.Ages) == 0 {
			continue
		}
		if r.Expected == 0 {
			return nil, fault.Invalid("TOO_LITTLE_EXPERIENCE", "no %s age is inside the table and has enough exposure", sex).
				Fix("lower the minimum exposure, or add experience")
		}
		low, high := poissonInterval(r.Deaths, m.Confidence)
		r.Ratio, r.Low, r.High = r.Deaths/r.Expected, low/r.Expected, high/r.Expected
		r.Multiplier = r.Ratio * m.FutureFactor.Of(sex)
		result = append(result, r)
	}
	return result, nil
}

func (m Mortality) validate() error {
	errs := []error{
		within("minimum_exposure", m.MinimumExposure, 0, largestCount), within("confidence", m.Confidence, 0.5, 0.9999),
		within("future_factor.male", m.FutureFactor.Male, 0.01, 10), within("future_factor.female", m.FutureFactor.Female, 0.01, 10),
	}
	for _, sex := range mortality.Sexes() {
		for _, e := range fault.All(m.Tables.Of(sex).Validate()) {
			errs = append(errs, e.Field(sex.String(), ""))
		}
	}
	return errors.Join(append(errs, validateAll("experience", m.Experience))...)
}

// validateAll returns the faults of the first entry that has any, placed at its index.
func validateAll[T interface{ Validate() error }](field string, entries []T) error {
	if len(entries) == 0 {
		return fault.Invalid("TOO_LITTLE_EXPERIENCE", "has no entries").Field(field, "")
	}
	var errs []error
	for i := 0; i < len(entries) && len(errs) == 0; i++ {
		for _, e := range fault.All(entries[i].Validate()) {
			e.Place.Column = field + "[" + strconv.Itoa(i) + "]." + e.Place.Column
			errs = append(errs, e)
		}
	}
	return errors.Join(errs...)
}

func (m Mortality) tally(sex mortality.Sex) SexResult {
	var ages [mortality.OldestAge + 1]struct{ exposure, deaths, atRisk float64 }
	for _, e := range m.Experience {
		if e.Sex == sex {
			ages[e.Age].exposure += e.Exposure
			ages[e.Age].deaths += e.Deaths
			ages[e.Age].atRisk += e.atRisk()
		}
	}
	r, table := SexResult{Sex: sex}, m.Tables.Of(sex)
	for age, seen := range ages {
		if seen.exposure == 0 {
			continue
		}
		a := AgeResult{Age: age, Exposure: seen.exposure, Deaths: seen.deaths, Omitted: OutsideTable}
		// The last age closes the table: its q of 1 is no expectation.
		if table.Covers(age) && age != table.LastAge() {
			a.Expected, a.Omitted = seen.atRisk*table.Q[age-table.FirstAge], TooLittleExposure
			if seen.exposure >= m.MinimumExposure {
				a.Omitted, r.Deaths, r.Expected = "", r.Deaths+a.Deaths, r.Expected+a.Expected
			}
		}
		r.Ages = append(r.Ages, a)
	}
	return r
}

// poissonInterval bounds the mean of a Poisson count, by Byar's approximation.
func poissonInterval(count, confidence float64) (low, high float64) {
	z := math.Sqrt2 * math.Erfinv(confidence)
	bound := func(n, z float64) float64 { return n * math.Pow(max(0, 1-1/(9*n)+z/(3*math.Sqrt(n))), 3) }
	if count > 0 {
		low = bound(count, -z)
	}
	return low, bound(count+1, z)
}

// Fragment returns the line for a mortality assumption of a basis.
func (r MortalityResult) Fragment() string {
	var values []string
	for _, s := range r {
		values = append(values, fmt.Sprintf("%s: %s", s.Sex, text(s.Multiplier, 4)))
	}
	return "multiplier: {" + strings.Join(values, ", ") + "}\n"
}
