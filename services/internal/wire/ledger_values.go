package wire

import (
	"github.com/npfval/npfval/pkg/cashflow"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/pkg/projection"
)

// ValueEncoder packs the values of a known number of contracts into messages.
type ValueEncoder struct {
	batch *projectionv1.ValueBatch
	rows  int
	kinds cashflow.ByKind[[]int64]
}

// NewValueEncoder makes room for the contracts, the first of which has a given position in its stream.
func NewValueEncoder(firstRow int64, rows int) *ValueEncoder {
	return &ValueEncoder{rows: rows, batch: &projectionv1.ValueBatch{
		FirstRow: firstRow, Categories: make([]commonv1.Category, rows), Regimes: make([]commonv1.Regime, rows),
	}}
}

// Set stores the contract at an index, whose values a ledger has accepted, rounded as they were there.
func (e *ValueEncoder) Set(row int, v *projection.Valued) {
	b := e.batch
	b.Categories[row], b.Regimes[row] = commonv1.Category(v.Category), commonv1.Regime(v.Regime)
	set := func(column *[]int64, amount float64) {
		if micro, _ := money.Round(amount); micro != 0 {
			if *column == nil {
				*column = make([]int64, e.rows)
			}
			(*column)[row] = int64(micro)
		}
	}
	for kind, amount := range &v.Values.PresentValue {
		if amount != 0 {
			set(&e.kinds[kind], amount)
		}
	}
	set(&b.SolidaryMicros, v.Values.Solidary)
}

// Batch returns the message of the contracts from ≤ i < to, once they are set.
func (e *ValueEncoder) Batch(from, to int) *projectionv1.ValueBatch {
	part := func(column []int64) []int64 {
		if column == nil {
			return nil
		}
		return unlessZero(column[from:to])
	}
	all := e.batch
	b := &projectionv1.ValueBatch{
		FirstRow: all.FirstRow + int64(from), Categories: all.Categories[from:to], Regimes: all.Regimes[from:to], SolidaryMicros: part(all.SolidaryMicros),
	}
	for kind, column := range e.kinds {
		if micros := part(column); micros != nil {
			b.Kinds = append(b.Kinds, &projectionv1.KindColumn{Kind: commonv1.FlowKind(kind), Micros: micros})
		}
	}
	return b
}
