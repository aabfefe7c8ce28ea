package wire

import (
	"math"
	"slices"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/currency"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
)

// FlowEncoder packs contracts' flows into one message after another. The zero FlowEncoder is ready to Start.
type FlowEncoder struct {
	batch projectionv1.FlowBatch
	// latest holds, for each kind, the type that its last flow had. A kind has one direction.
	latest cashflow.ByKind[flowType]
	// timings outlives a message, since the next one needs much the same.
	timings map[timingKey]*flowTiming
	last    *flowTiming
	serial  uint64
}

type flowType struct {
	currency currency.Code
	index    byte
}

type timingKey struct{ date, periodStart calendar.Date }

type flowTiming struct {
	key       timingKey
	periodEnd calendar.Date
	message   *projectionv1.FlowTiming
	// index is its place in the message with this serial number.
	index  uint32
	serial uint64
	// next is the timing that followed it last time, which is nearly always the one wanted.
	next *flowTiming
}

// Start begins a message, in the memory of the one before.
func (e *FlowEncoder) Start(firstRow int64) {
	const mostTimings = 1 << 14
	if e.timings == nil || len(e.timings) > mostTimings {
		e.timings = map[timingKey]*flowTiming{}
	}
	b := &e.batch
	b.FirstRow, b.FlowCounts, b.Types, b.Timings = firstRow, b.FlowCounts[:0], b.Types[:0], b.Timings[:0]
	b.TypeIndexes, b.TimingIndexes, b.Amounts, b.Probabilities = b.TypeIndexes[:0], b.TimingIndexes[:0], b.Amounts[:0], b.Probabilities[:0]
	b.RunLengths = b.RunLengths[:0]
	e.latest, e.last = cashflow.ByKind[flowType]{}, &flowTiming{}
	e.serial++
}

// Len returns the number of flows in the message.
func (e *FlowEncoder) Len() int { return len(e.batch.Amounts) }

// Full reports whether the message must be sent before another contract is added.
// A larger message repeats its timings less often. One of under 2 MiB leaves room for one more contract
// under the 4 MiB that a gRPC client accepts by default.
func (e *FlowEncoder) Full() bool {
	const mostBytes, flowBytes, runBytes, timingBytes = 7 << 18, 9, 13, 38
	b := &e.batch
	return flowBytes*len(b.Amounts)+runBytes*len(b.RunLengths)+timingBytes*len(b.Timings) >= mostBytes || len(b.Types)+len(e.latest) > math.MaxUint8
}

// Batch returns the message. It holds until the next Start.
func (e *FlowEncoder) Batch() *projectionv1.FlowBatch { return &e.batch }

// Add adds all the flows of the next contract, which has one currency for each kind.
func (e *FlowEncoder) Add(flows []cashflow.Flow) {
	b := &e.batch
	b.FlowCounts = append(b.FlowCounts, uint32(len(flows)))
	types, amounts := extend(&b.TypeIndexes, len(flows)), extend(&b.Amounts, len(flows))
	// known has a bit for each kind whose type has been looked up.
	var known uint32
	for start, end := 0, 0; start < len(flows); start = end {
		first := &flows[start]
		if !e.last.is(first) {
			e.findTiming(first)
		}
		probability, date, periodStart := first.Probability, first.Date, first.PeriodStart
		for limit := min(len(flows), start+math.MaxUint8); end < limit; end++ {
			f := &flows[end]
			if end > start && (f.Probability != probability || f.Date != date || f.PeriodStart != periodStart) {
				break
			}
			if kind := uint32(1) << f.Kind; known&kind == 0 {
				known |= kind
				e.findType(f)
			}
			types[end], amounts[end] = e.latest[f.Kind].index, f.Amount
		}
		b.RunLengths = append(b.RunLengths, byte(end-start))
		b.TimingIndexes, b.Probabilities = append(b.TimingIndexes, e.last.index), append(b.Probabilities, probability)
	}
}

// extend lengthens a list and returns the new part.
func extend[T any](list *[]T, n int) []T {
	from := len(*list)
	if from+n > cap(*list) {
		// append grows a long list by only a quarter, which would copy it many times over.
		*list = slices.Grow(*list, max(n, from))
	}
	*list = (*list)[:from+n]
	return (*list)[from:]
}

func (e *FlowEncoder) findType(f *cashflow.Flow) {
	if e.latest[f.Kind].currency == f.Currency {
		return
	}
	index := slices.IndexFunc(e.batch.Types, func(t *projectionv1.FlowType) bool {
		return t.GetKind() == commonv1.FlowKind(f.Kind) && t.GetCurrency() == string(f.Currency)
	})
	if index < 0 {
		index = len(e.batch.Types)
		payer := projectionv1.Payer_PAYER_FUND
		if f.Direction == cashflow.In {
			payer = projectionv1.Payer_PAYER_CONTRIBUTOR
		}
		e.batch.Types = append(e.batch.Types, &projectionv1.FlowType{
			Kind: commonv1.FlowKind(f.Kind), Direction: commonv1.Direction(f.Direction), Currency: string(f.Currency), Payer: payer,
		})
	}
	e.latest[f.Kind] = flowType{f.Currency, byte(index)}
}

func (t *flowTiming) is(f *cashflow.Flow) bool {
	return t != nil && t.key == timingKey{f.Date, f.PeriodStart} && t.periodEnd == f.PeriodEnd
}

func (e *FlowEncoder) findTiming(f *cashflow.Flow) {
	t, key := e.last.next, timingKey{f.Date, f.PeriodStart}
	if !t.is(f) {
		if t = e.timings[key]; !t.is(f) {
			t = &flowTiming{key: key, periodEnd: f.PeriodEnd, message: &projectionv1.FlowTiming{
				Date: f.Date.String(), PeriodStart: f.PeriodStart.String(), PeriodEnd: f.PeriodEnd.String(),
			}}
			e.timings[key] = t
		}
		e.last.next = t
	}
	if t.serial != e.serial {
		t.serial, t.index = e.serial, uint32(len(e.batch.Timings))
		e.batch.Timings = append(e.batch.Timings, t.message)
	}
	e.last = t
}
