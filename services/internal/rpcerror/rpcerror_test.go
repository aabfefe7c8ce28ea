package rpcerror

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/npfval/npfval/pkg/fault"
)

func TestFaultsSurviveTheWire(t *testing.T) {
	for kind, code := range codeOfKind {
		sent := fault.New(kind, "WHY", "wrong").At(fault.Place{File: "a.csv", Row: 3, Column: "sex", Value: "x"}).Fix("mend it")
		err := ToStatus(fmt.Errorf("context: %w", sent))
		if status.Code(err) != code {
			t.Errorf("kind %d became %s, want %s", kind, status.Code(err), code)
		}
		if got := fault.All(FromStatus(err)); len(got) != 1 || *got[0] != *sent {
			t.Errorf("got %v, want %v", got, sent)
		}
	}
}

func TestManyFaultsAreCutShortAndCounted(t *testing.T) {
	var errs []error
	for range mostProblems + 5 {
		errs = append(errs, fault.Invalid("WHY", "bad \xff byte"))
	}
	got := fault.All(FromStatus(ToStatus(errors.Join(errs...))))
	if len(got) != mostProblems+1 || got[mostProblems].Message != "and 5 more problems" {
		t.Errorf("got %v", got)
	}
}

func TestOtherErrorsKeepTheirCode(t *testing.T) {
	for err, want := range map[error]codes.Code{
		context.Canceled:                        codes.Canceled,
		errors.New("disk"):                      codes.Internal,
		status.Error(codes.Unavailable, "down"): codes.Unavailable,
	} {
		if got := FromStatus(ToStatus(err)); status.Code(got) != want || len(fault.All(got)) != 0 {
			t.Errorf("%v became %v, want %s", err, got, want)
		}
	}
}
