package fault

import (
	"errors"
	"fmt"
	"testing"
)

func TestAFaultNamesItsPlaceCauseAndRemedy(t *testing.T) {
	err := Invalid("BAD_SEX", "not a sex").Field("sex", "x\n").Fix("write male or female").
		At(Place{File: "contracts.csv", Row: 7, Column: "ignored"})
	const want = `contracts.csv, row 7, sex "x\n": not a sex; write male or female`
	if err.Error() != want {
		t.Errorf("got %s, want %s", err, want)
	}
}

func TestAllFindsWrappedAndJoinedFaults(t *testing.T) {
	first, second := Invalid("A", "a"), NotFound("B", "b")
	all := All(fmt.Errorf("reading: %w", errors.Join(first, errors.New("other"), fmt.Errorf("%w", second))))
	if len(all) != 2 || all[0] != first || all[1] != second {
		t.Errorf("got %v", all)
	}
}
