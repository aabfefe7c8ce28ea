package projection

import (
	"context"
	"crypto/sha256"
	"flag"
	"fmt"
	"math"
	"reflect"
	"slices"
	"sync"
	"testing"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/pkg/scenario"
)

var seeds = flag.Uint64("seeds", 80, "how many made-up valuations the fast path is compared on")

const relativeTolerance, microRouble = 1e-10, 1e-6

func figures(v *liability.Values) map[string]float64 {
	named := map[string]float64{
		"capped years": v.CappedYears, "uncapped years": v.UncappedYears, "solidary": v.Solidary, "solidary guarantee": v.SolidaryGuarantee,
	}
	for _, kind := range cashflow.Kinds() {
		named[kind.String()] = v.PresentValue[kind]
	}
	return named
}

// fits reports whether a ledger can take the values. A wild made-up contract may be too large for one.
func fits(v *liability.Values) bool { return new(liability.Sums).Add(v) == nil }

func TestTheFastPathEqualsThePlainPath(t *testing.T) {
	cache, worst, compared := NewCache(8<<20), 0.0, 0
	for seed := range *seeds {
		w := newWorld(t, seed, 1, 300)
		tally := must[*Plan](t)(NewPlan(w.engines...)).NewTally(cache, TallyOptions{})
		for i := range w.contracts {
			c := &w.contracts[i]
			plain := must[liability.Values](t)(w.engines[0].Value(c))
			if !fits(&plain) {
				continue
			}
			fast := figures(&must[*Valued](t)(tally.add(c, 0)).Values)
			for name, want := range figures(&plain) {
				share := math.Abs(fast[name]-want) / max(relativeTolerance*math.Abs(want), microRouble)
				if worst = max(worst, share); !(share <= 1) {
					t.Fatalf("seed %d, contract %d, %s: fast %v, plain %v\n%+v", seed, i, name, fast[name], want, *c)
				}
			}
			compared++
		}
	}
	if compared < int(*seeds)*290 {
		t.Errorf("only %d contracts were compared", compared)
	}
	t.Logf("%d contracts; the worst difference is %.2g of the tolerance", compared, worst)
}

func TestASliverOfIncomeOnALargeAccountLosesNoDigits(t *testing.T) {
	f := newTextbook()
	f.scenario.GuaranteedOnly = true
	f.Exits = []basis.Exit{{
		Flow: cashflow.Surrender, Pays: basis.PaysShares,
		Rate: basis.ByContractYear{0.05}, ContributionsShare: basis.ByContractYear{0}, IncomeShare: basis.ByContractYear{1},
	}}
	e := f.engine(t)
	tally := must[*Plan](t)(NewPlan(e)).NewTally(NewCache(1), TallyOptions{})
	for age := 20; age < 60; age++ {
		c := aged(age, category.Accumulation, 987_654_321.09)
		c.ContributionsPaid = basis.Given(c.Balance.Value - 12.34)
		fast, plain := must[*Valued](t)(tally.add(&c, 0)).Values, must[liability.Values](t)(e.Value(&c))
		near(t, "the surrender value", fast.PresentValue[cashflow.Surrender], plain.PresentValue[cashflow.Surrender], microRouble/100)
	}
}

// sound drops the contracts that are too large for a ledger.
func (w world) sound(t *testing.T) []contract.Contract {
	return slices.DeleteFunc(slices.Clone(w.contracts), func(c contract.Contract) bool {
		return slices.ContainsFunc(w.engines, func(e *Engine) bool {
			values := must[liability.Values](t)(e.Value(&c))
			return !fits(&values)
		})
	})
}

type totals struct {
	ledgers   []liability.Ledger
	timetable Timetable
}

func totalsOf(plan *Plan, cache *Cache, options TallyOptions, contracts []contract.Contract) (totals, error) {
	tally := plan.NewTally(cache, options)
	var segments []liability.Segment
	for i := range contracts {
		segments = append(segments, liability.Segment(contracts[i].Sex))
	}
	if err := tally.Add(context.Background(), contracts, segments, nil); err != nil {
		return totals{}, err
	}
	timetable, err := tally.Timetable()
	return totals{tally.Ledgers(), timetable}, err
}

var withTimetable = TallyOptions{Timetable: true}

func TestDigitsDependOnNeitherOrderShardsWorkersNorCache(t *testing.T) {
	for seed := range uint64(4) {
		w, d := newWorld(t, 1000+seed, 3, 280), newDice(seed)
		contracts, plan := w.sound(t), must[*Plan](t)(NewPlan(w.engines...))
		warm := NewCache(32 << 20)
		want := must[totals](t)(totalsOf(plan, warm, withTimetable, contracts))

		// The small cache evicts all the time, and the last holds nothing.
		for _, cache := range []*Cache{warm, NewCache(100 << 10), NewCache(1)} {
			d.Shuffle(len(contracts), func(i, j int) { contracts[i], contracts[j] = contracts[j], contracts[i] })
			got := totals{[]liability.Ledger{{}, {}, {}}, Timetable{}}
			var mu sync.Mutex
			var workers sync.WaitGroup
			for shard := range slices.Chunk(contracts, pick(d, 1, 7, 50, 150)) {
				workers.Go(func() {
					part, err := totalsOf(plan, cache, withTimetable, shard)
					if err != nil {
						t.Error(err)
					}
					mu.Lock()
					defer mu.Unlock()
					for i, ledger := range part.ledgers {
						got.ledgers[i].Merge(ledger)
					}
					got.timetable.Merge(part.timetable)
				})
			}
			workers.Wait()
			if !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d: the totals changed with the order, the shards or the cache", seed)
			}
		}
	}
}

func TestAScenarioHasTheSameDigitsAloneAsAmongOthers(t *testing.T) {
	for seed := range uint64(3) {
		w := newWorld(t, 2000+seed, 4, 80)
		first := w.engines[0]
		for _, s := range append(scenario.Sensitivities(), scenario.Scenario{Basis: newDice(seed).basis()}, scenario.Scenario{}) {
			w.engines = append(w.engines, newEngine(t, first.basis, first.discounter.snapshot, s))
		}
		w.engines = append(w.engines, newEngine(t, first.basis, newDice(seed).snapshot(first.timeline.Date()), scenario.Scenario{}))
		plan := must[*Plan](t)(NewPlan(w.engines...))
		w.contracts = slices.DeleteFunc(w.contracts, func(c contract.Contract) bool { return plan.check(&c) != nil })
		contracts := w.sound(t)
		together := must[totals](t)(totalsOf(plan, NewCache(32<<20), withTimetable, slices.Repeat(contracts, 3)))
		for i, e := range w.engines {
			alone := must[totals](t)(totalsOf(must[*Plan](t)(NewPlan(e)), NewCache(1), TallyOptions{}, slices.Repeat(contracts, 3)))
			if !reflect.DeepEqual(alone.ledgers[0], together.ledgers[i]) {
				t.Errorf("seed %d: scenario %d (%+v) changed in company", seed, i, e.scenario)
			}
		}
	}
}

func TestTheScheduleHoldsThePlainFlows(t *testing.T) {
	type cell struct {
		liability.Series
		period int
	}
	for seed := range *seeds / 10 {
		w := newWorld(t, 3000+seed, 1, 40)
		e, contracts := w.engines[0], w.sound(t)
		// Each contract's weight is rounded to a millionth, and decades of growth magnify that rounding.
		want, slack := map[cell][2]float64{}, map[cell]float64{}
		for i := range contracts {
			k := must[*class](t)(e.admit(&contracts[i]))
			for _, f := range must[[]cashflow.Flow](t)(e.Flows(nil, &contracts[i])) {
				at := cell{liability.Series{Category: k.category, Regime: k.regime, Kind: f.Kind, Currency: f.Currency}, e.timeline.Period(f.Date)}
				d := must[Discount](t)(e.discounter.At(f.Currency, f.Date))
				want[at] = [2]float64{want[at][0] + f.Expected(), want[at][1] + f.Expected()*d.Factor*d.ExchangeRate}
				slack[at] = max(1, d.Factor*d.ExchangeRate)
			}
		}
		total := must[totals](t)(totalsOf(must[*Plan](t)(NewPlan(e)), NewCache(1<<20), withTimetable, contracts))
		got := map[cell][2]float64{}
		for series, months := range must[liability.Schedule](t)(e.Schedule(total.timetable)) {
			for i, month := range months {
				at := cell{series, i + 1}
				got[at] = [2]float64{inUnits(month.Expected), inUnits(month.PresentValue)}
				if _, flows := want[at]; !flows {
					want[at] = [2]float64{}
				}
			}
		}
		for at, figures := range want {
			for i, figure := range figures {
				if math.Abs(got[at][i]-figure) > 0.005*max(1, slack[at])+1e-6*math.Abs(figure) {
					t.Fatalf("seed %d, %+v: the schedule has %v, the flows %v", seed, at, got[at], figures)
				}
			}
		}
	}
}

func inUnits(sum money.Sum) float64 {
	return (float64(sum.High+int64(sum.Low>>63))*(1<<64) + float64(int64(sum.Low))) / 1e6
}

// This fails if a change moves any digit, which calls for a new ModelVersion, and on a machine that rounds differently.
func TestTheDigitsAreThoseOfTheModelVersion(t *testing.T) {
	want := map[string]string{"1": "96ce87b73365a7fcda40e2d208573e7f"}[ModelVersion]
	hash := sha256.New()
	for seed := range uint64(4) {
		w := newWorld(t, 4000+seed, 1, 60)
		tally := must[*Plan](t)(NewPlan(w.engines...)).NewTally(NewCache(1<<20), withTimetable)
		for _, c := range w.sound(t) {
			fmt.Fprint(hash, must[*Valued](t)(tally.add(&c, 0)), must[liability.Values](t)(w.engines[0].Value(&c)))
		}
		fmt.Fprint(hash, must[liability.Schedule](t)(w.engines[0].Schedule(must[Timetable](t)(tally.Timetable()))))
	}
	if got := fmt.Sprintf("%x", hash.Sum(nil)[:16]); got != want {
		t.Errorf("the digits hash to %s, and those of model version %s to %s", got, ModelVersion, want)
	}
}

func TestVectorInstructionsGiveThePortableBits(t *testing.T) {
	d, columns := newDice(1), new(glideColumns)
	fill := func(values []float64) []float64 {
		for i := range values {
			values[i] = d.between(-1, 3)
		}
		return values
	}
	for i := range columns {
		fill(columns[i][:])
	}
	for n := 1; n < 200; n++ {
		var lists [4][]float64
		for i := range lists {
			// What lies past the end must not count, whatever it is.
			lists[i] = append(fill(make([]float64, n+1)), math.NaN(), math.Inf(1), math.NaN())
		}
		var spells []spell
		for left := n; left > 0; left -= spells[len(spells)-1].months {
			spells = append(spells, spell{1 + d.IntN(left), d.between(-1, 3)})
		}
		var got, want glideSums
		k := d.IntN(columnLength - n - lanes)
		got.of(n, spells, lists[0], lists[1], lists[2], lists[3], columns, k)
		want.portable(n, spells, lists[0], lists[1], lists[2], lists[3], columns, k)
		if got != want || got.level.years == 0 {
			t.Fatalf("%d months: got %v, want %v", n, got, want)
		}
		part, wantPart := sumPart(spells, lists[0], lists[1], lists[2], 1.7, columns, k), portableSumPart(spells, lists[0], lists[1], lists[2], 1.7, columns, k)
		if part != wantPart {
			t.Fatalf("%d months of a part: got %v, want %v", n, part, wantPart)
		}
		sums, wantSums := slices.Repeat([]int64{7}, n+lanes), slices.Repeat([]int64{7}, n+lanes)
		addPart(sums, spells, lists[0], lists[1], lists[2], 1.7, 1e9)
		portableAddPart(wantSums, spells, lists[0], lists[1], lists[2], 1.7, 1e9)
		if !slices.Equal(sums, wantSums) {
			t.Fatalf("%d months of a part, rounded: got %v, want %v", n, sums, wantSums)
		}
	}
}
