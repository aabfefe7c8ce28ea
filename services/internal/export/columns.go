package export

import (
	"errors"
	"fmt"
	"slices"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/internal/wire"
)

// The table of contracts has these columns of text, and then those of money.
var textColumns = []string{"contract_id", "person_id", "scheme", "category", "regime"}

// The columns of money are the total, the solidary value and then each kind.
const (
	totalColumn = iota
	solidaryColumn
	moneyColumnCount = solidaryColumn + 1 + int(cashflow.CapAllowance)
)

func moneyColumns() []string {
	names := []string{totalColumn: "gross_value", solidaryColumn: "solidary_value"}
	for _, kind := range cashflow.Kinds() {
		names = append(names, kind.String())
	}
	return names
}

// contracts is a checked batch. A column that is zero or empty throughout is nil.
type contracts struct {
	ids, people []string
	schemes     []string
	schemeOf    []uint32
	categories  []commonv1.Category
	regimes     []commonv1.Regime
	micros      [moneyColumnCount][]int64
}

var errRagged = errors.New("contract values: the columns differ in length")

// load checks a batch and totals its rows, reusing the last batch's memory.
func (c *contracts) load(batch *aggregationv1.ContractValues) error {
	values, rows := batch.GetValues(), len(batch.GetContractIds())
	totals := append(c.micros[totalColumn][:0], make([]int64, rows)...)
	*c = contracts{
		ids: batch.GetContractIds(), people: batch.GetPersonIds(), schemes: batch.GetSchemes(), schemeOf: batch.GetSchemeIndexes(),
		categories: values.GetCategories(), regimes: values.GetRegimes(),
	}
	if len(c.categories) != rows || len(c.regimes) != rows || len(c.people) != rows && len(c.people) != 0 {
		return errRagged
	}
	if len(c.schemeOf) > 0 && (len(c.schemeOf) != rows || int(slices.Max(c.schemeOf)) >= len(c.schemes)) {
		return errRagged
	}
	c.micros[totalColumn] = totals
	if solidary := values.GetSolidaryMicros(); len(solidary) > 0 {
		if err := c.add(solidaryColumn, solidary, true); err != nil {
			return err
		}
	}
	for _, column := range values.GetKinds() {
		kind, err := wire.Enum[cashflow.Kind]("kind", column.GetKind())
		if err != nil {
			return fmt.Errorf("contract values: unknown kind %d", column.GetKind())
		}
		if err := c.add(solidaryColumn+int(kind), column.GetMicros(), !kind.IsMemo()); err != nil {
			return err
		}
	}
	return nil
}

func (c *contracts) add(column int, micros []int64, counts bool) error {
	totals := c.micros[totalColumn]
	if len(micros) != len(totals) {
		return errRagged
	}
	c.micros[column] = micros
	if !counts {
		return nil
	}
	var overflow int64
	for row, value := range micros {
		sum := totals[row] + value
		overflow |= (totals[row] ^ sum) & (value ^ sum)
		totals[row] = sum
	}
	if overflow < 0 {
		return errors.New("contract values: a contract's total is too large to write")
	}
	return nil
}

func (c *contracts) text(row int) [5]string {
	text := [5]string{c.ids[row], "", "", category.Category(c.categories[row]).String(), category.Regime(c.regimes[row]).String()}
	if len(c.people) > 0 {
		text[1] = c.people[row]
	}
	if len(c.schemeOf) > 0 {
		text[2] = c.schemes[c.schemeOf[row]]
	} else if len(c.schemes) > 0 {
		text[2] = c.schemes[0]
	}
	return text
}
