package wire

import (
	"errors"
	"math"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/mortality"
)

// AddRows adds contracts that are written row by row, or none of them.
func (c *Contracts) AddRows(m *projectionv1.ContractRows) error {
	return c.grow(len(m.GetContracts()), func(added *Contracts) (err error) {
		for i, row := range m.GetContracts() {
			if added.Rows[i], err = contractFromRow(row); err != nil {
				return AtRow(err, int64(i+1))
			}
			added.Segments[i] = liability.Segment(row.GetSegment())
		}
		return nil
	})
}

// AfterRows moves the faults of one row down by a number of rows. Other errors pass unchanged.
func AfterRows(err error, rows int64) error {
	if faults := fault.All(err); len(faults) > 0 && faults[0].Place.Row > 0 {
		return AtRow(err, rows+faults[0].Place.Row)
	}
	return err
}

// AtRow places the faults of an error at a row, in place of any that they name. Other errors pass unchanged.
func AtRow(err error, row int64) error {
	var placed []error
	for _, f := range fault.All(err) {
		moved := *f
		moved.Place.Row = row
		placed = append(placed, &moved)
	}
	if len(placed) == 0 {
		return err
	}
	return errors.Join(placed...)
}

func contractFromRow(m *projectionv1.ContractRow) (contract.Contract, error) {
	var faults []error
	date := func(field, text string) calendar.Date {
		d, err := OptionalDate(field, text)
		faults = append(faults, err)
		return d
	}
	amount := func(field, text string) basis.Optional {
		if text == "" {
			return basis.Optional{}
		}
		value, err := Decimal(field, text)
		faults = append(faults, err)
		return basis.Given(value.InexactFloat64())
	}
	c := contract.Contract{
		Scheme: basis.SchemeName(m.GetScheme()), Currency: currency.RUB, Reformed: m.GetReformed(),
		PaymentsPerYear: uint8(min(m.GetPaymentsPerYear(), math.MaxUint8)),

		BirthDate:          date("birth_date", m.GetBirthDate()),
		StartDate:          date("start_date", m.GetStartDate()),
		EndDate:            date("end_date", m.GetEndDate()),
		PayoutEndDate:      date("payout_end_date", m.GetPayoutEndDate()),
		CertainEndDate:     date("certain_end_date", m.GetCertainEndDate()),
		GuaranteeStartDate: date("guarantee_start_date", m.GetGuaranteeStartDate()),
		PlannedPayoutDate:  date("planned_payout_date", m.GetPlannedPayoutDate()),
		DueDate:            date("due_date", m.GetDueDate()),

		Balance:           amount("balance", m.GetBalance()),
		AccruedIncome:     amount("accrued_income", m.GetAccruedIncome()),
		Pension:           amount("pension", m.GetPension()),
		GuaranteedAmount:  amount("guaranteed_amount", m.GetGuaranteedAmount()),
		GuaranteedRate:    basis.Optional{Value: m.GetGuaranteedRate(), Given: m.GuaranteedRate != nil},
		ContributionsPaid: amount("contributions_paid", m.GetContributionsPaid()),
		Arrears:           amount("arrears", m.GetArrears()).Value,
		Contribution:      amount("contribution", m.GetContribution()).Value,
		Reserved:          amount("reserved", m.GetReserved()).Value,
	}
	var stageErr, sexErr, kindErr, currencyErr error
	c.Stage, stageErr = Enum[category.Stage]("stage", m.GetStage())
	if m.GetSex() != 0 {
		c.Sex, sexErr = Enum[mortality.Sex]("sex", m.GetSex())
	}
	if m.GetPayableKind() != 0 {
		c.PayableKind, kindErr = Enum[cashflow.Kind]("payable_kind", m.GetPayableKind())
	}
	if m.GetCurrency() != "" {
		c.Currency, currencyErr = currency.Parse(m.GetCurrency())
	}
	return c, errors.Join(append(faults, stageErr, sexErr, kindErr, currencyErr)...)
}
