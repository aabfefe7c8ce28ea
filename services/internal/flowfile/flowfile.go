// Package flowfile reads the cash flows that a fund projected with its own model (836-P 5.1).
package flowfile

import (
	"cmp"
	"context"
	"errors"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/services/internal/table"
)

// Read streams a file's sound flows to emit, which may not keep the flow it is given.
//
// It reads on past a faulty row, and past a fault that emit returns, and then reports every cause with its first
// examples and a count. So what emit has received counts only if the error is nil.
func Read(ctx context.Context, source table.Source, options table.Options, emit func(*liability.OutsideFlow) error) ([]fault.Warning, error) {
	t, err := table.Open(source, options, columns)
	if err != nil {
		return nil, err
	}
	defer t.Close()
	if !t.Has(columnDate) && (!t.Has(columnPeriodStart) || !t.Has(columnPeriodEnd)) {
		return nil, fault.Invalid("MISSING_COLUMN", "the header lacks this column").
			At(fault.Place{File: source.Name, Row: t.HeaderRow(), Column: "date"}).Fix("add it, or both period_start and period_end")
	}

	var flow liability.OutsideFlow
	var rows int
	if err := t.Each(func(row *table.Row) error {
		if rows++; rows%1024 == 1 && ctx.Err() != nil {
			return ctx.Err()
		}
		if err := parse(row, &flow); err != nil {
			return err
		}
		return emit(&flow)
	}); err != nil {
		return nil, err
	}
	if rows == 0 {
		return nil, fault.Invalid("EMPTY_FILE", "has a header but no flows").At(fault.Place{File: source.Name}).Fix("check the export, or leave the file out")
	}
	return table.Remarks(source.Name, t), nil
}

func parse(row *table.Row, f *liability.OutsideFlow) error {
	var errs []error
	*f = liability.OutsideFlow{ContractID: row.Text(columnContractID), Scheme: basis.SchemeName(row.Text(columnScheme)), Payer: row.Text(columnPayer)}
	required(&errs, &f.Category, row, columnCategory, categories.Parse)
	required(&errs, &f.Kind, row, columnKind, kinds.Parse)
	required(&errs, &f.Amount, row, columnAmount, (*table.Row).Float)
	required(&errs, &f.Direction, row, columnDirection, directions.Parse)
	required(&errs, &f.Probability, row, columnProbability, (*table.Row).Fraction)
	optional(&errs, &f.Currency, row, columnCurrency, (*table.Row).Currency)
	optional(&errs, &f.Date, row, columnDate, (*table.Row).Date)
	optional(&errs, &f.PeriodStart, row, columnPeriodStart, (*table.Row).Date)
	optional(&errs, &f.PeriodEnd, row, columnPeriodEnd, (*table.Row).Date)
	optional(&errs, &f.Regime, row, columnRegime, regimes.Parse)
	f.Currency = cmp.Or(f.Currency, currency.RUB)
	// The rules would only repeat the fault of a cell that could not be read.
	if len(errs) == 0 {
		for _, e := range f.Check() {
			errs = append(errs, e)
		}
	}
	return errors.Join(errs...)
}

func required[T any](errs *[]error, field *T, row *table.Row, column int, parse func(*table.Row, int) (T, error)) {
	var err error
	if *field, err = parse(row, column); err != nil {
		*errs = append(*errs, err)
	}
}

func optional[T any](errs *[]error, field *T, row *table.Row, column int, parse func(*table.Row, int) (T, error)) {
	if !row.Empty(column) {
		required(errs, field, row, column, parse)
	}
}
