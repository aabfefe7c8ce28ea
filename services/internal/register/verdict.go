package register

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/npfval/npfval/pkg/fault"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/services/internal/wire"
)

var limitReasons = strings.Fields("ROW_TOO_LONG TOO_MANY_COLUMNS FILE_TOO_LARGE UNPACKS_TOO_LARGE TOO_DEEPLY_PACKED TOO_MANY_FILES TOO_MANY_SHEETS")

// Refusal returns nil if the register may be valued. Otherwise it joins one fault for each cause of errors,
// placed at the first example and naming the count and the other examples.
func Refusal(checks *registerv1.DataChecks) error {
	if checks.GetPassed() {
		return nil
	}
	var faults []error
	for _, group := range checks.GetProblems() {
		if !isError(group) {
			continue
		}
		kind := fault.KindInvalid
		if slices.Contains(limitReasons, group.GetReason()) {
			kind = fault.KindLimit
		}
		first := wire.ProblemFromProto(kind, group.GetExamples()[0])
		var alike []string
		var others []error
		for _, example := range group.GetExamples()[1:] {
			other := wire.ProblemFromProto(kind, example)
			if group.GetColumn() == "" && (other.Message != first.Message || other.Place.Row == 0) {
				others = append(others, other)
				continue
			}
			if other.Place.Column = ""; other.Place.File == first.Place.File {
				other.Place.File = ""
			}
			alike = append(alike, strings.Replace(other.Place.String(), `, "`, ` "`, 1))
		}
		if group.GetCount() > int64(len(group.GetExamples())) {
			alike = append(alike, "…")
		}
		if len(alike) > 0 {
			first.Message += fmt.Sprintf(" (%d in all; also %s)", group.GetCount(), strings.Join(alike, ", "))
		}
		faults = append(append(faults, first), others...)
	}
	if len(faults) == 0 {
		return fault.Invalid("DATA_NOT_CHECKED", "the register has not passed the data checks")
	}
	return errors.Join(faults...)
}

// Exclusion states the count and money of the excluded rows in one sentence, or nothing if there are none.
func Exclusion(checks *registerv1.DataChecks) string {
	excluded := checks.GetExcluded()
	if excluded == nil {
		return ""
	}
	text := fmt.Sprintf("excluded for errors, and not valued: %d of %d rows", excluded.GetCount(), checks.GetRowsRead())
	for _, amount := range excluded.GetAmounts() {
		text += fmt.Sprintf("; balance %[1]s %[3]s, pensions %[2]s %[3]s a year", amount.GetBalance(), amount.GetYearlyPension(), amount.GetCurrency())
	}
	if excluded.GetUnreadable() > 0 {
		text += fmt.Sprintf("; the money of %d of them could not be read in full", excluded.GetUnreadable())
	}
	return text
}
