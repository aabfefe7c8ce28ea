package wire

import (
	"slices"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/pkg/projection"
)

// ValueEncoder packs contracts' values into one message after another. The zero ValueEncoder is ready to Start.
//
// Values come in no set order. They are kept as they come and put in columns afterwards,
// since writing each straight to its twenty places would wait for memory at every one.
type ValueEncoder struct {
	firstRow int64
	valued   []valuedRow
	// places holds the index in valued of each row.
	places []int32

	batch projectionv1.ValueBatch
	// columns is indexed by kind, and its element 0 holds the solidary accounts.
	columns cashflow.ByKind[[]int64]
}

type valuedRow struct {
	amounts  cashflow.ByKind[float64]
	category category.Category
	regime   category.Regime
}

// Start makes room for some contracts, the first of which has a given position in its stream.
func (e *ValueEncoder) Start(firstRow int64, rows int) {
	e.firstRow, e.valued, e.places = firstRow, slices.Grow(e.valued[:0], rows), resized(e.places, rows)
}

func resized[T any](list []T, length int) []T { return slices.Grow(list[:0], length)[:length] }

// Set stores the contract at an index, whose values a ledger has accepted.
func (e *ValueEncoder) Set(row int, v *projection.Valued) {
	place := len(e.valued)
	e.places[row], e.valued = int32(place), e.valued[:place+1]
	kept := &e.valued[place]
	kept.amounts, kept.category, kept.regime = v.Values.PresentValue, v.Category, v.Regime
	kept.amounts[0] = v.Values.Solidary
}

// Batch returns the message of the contracts from ≤ i < to, rounded as in a ledger. It holds until the next call.
func (e *ValueEncoder) Batch(from, to int) *projectionv1.ValueBatch {
	b := &e.batch
	b.FirstRow, b.Categories, b.Regimes, b.Kinds = e.firstRow+int64(from), resized(b.Categories, to-from), resized(b.Regimes, to-from), nil
	for kind := range e.columns {
		e.columns[kind] = resized(e.columns[kind], to-from)
	}
	// The rows of a block are copied first, so that the waits for them overlap.
	var block [64]valuedRow
	for start := 0; start < to-from; start += len(block) {
		rows := block[:min(len(block), to-from-start)]
		for i := range rows {
			rows[i] = e.valued[e.places[from+start+i]]
		}
		for i := range rows {
			b.Categories[start+i], b.Regimes[start+i] = commonv1.Category(rows[i].category), commonv1.Regime(rows[i].regime)
		}
		for kind := range e.columns {
			column := e.columns[kind][start:][:len(rows)]
			for i := range column {
				micro, _ := money.Round(rows[i].amounts[kind])
				column[i] = int64(micro)
			}
		}
	}
	b.SolidaryMicros = unlessZero(e.columns[0])
	for kind, column := range e.columns[1:] {
		if unlessZero(column) != nil {
			b.Kinds = append(b.Kinds, &projectionv1.KindColumn{Kind: commonv1.FlowKind(kind + 1), Micros: column})
		}
	}
	return b
}
