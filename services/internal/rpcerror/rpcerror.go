// Package rpcerror is the one place where faults become gRPC statuses, and statuses become faults again.
package rpcerror

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/protoadapt"

	"github.com/npfval/npfval/pkg/fault"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/internal/wire"
)

const (
	domain = "npfval"
	// A status travels in a header, so it must stay small.
	mostProblems = 20
	longestText  = 1000
)

var codeOfKind = map[fault.Kind]codes.Code{
	fault.KindInvalid:      codes.InvalidArgument,
	fault.KindPrecondition: codes.FailedPrecondition,
	fault.KindNotFound:     codes.NotFound,
	fault.KindConflict:     codes.AlreadyExists,
	fault.KindLimit:        codes.ResourceExhausted,
	fault.KindDamaged:      codes.DataLoss,
}

// ToStatus returns the status error that a handler's error stands for. Faults keep their places in the details:
// as google.rpc.ErrorInfo and BadRequest for any gRPC client, and whole as npfval.common.v1.Problem.
func ToStatus(err error) error {
	if err == nil {
		return nil
	}
	if faults := fault.All(err); len(faults) > 0 {
		return faultStatus(faults).Err()
	}
	if s, ok := status.FromError(err); ok {
		return s.Err()
	}
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return status.FromContextError(err).Err()
	}
	return status.Error(codes.Internal, wire.Text(err.Error()))
}

func faultStatus(faults []*fault.Error) *status.Status {
	first := faults[0]
	if more := len(faults) - mostProblems; more > 0 {
		faults = append(faults[:mostProblems:mostProblems], fault.New(first.Kind, "MORE_PROBLEMS", "and %d more problems", more))
	}
	var lines []string
	violations := &errdetails.BadRequest{}
	details := []protoadapt.MessageV1{&errdetails.ErrorInfo{Domain: domain, Reason: string(first.Reason)}}
	for _, f := range faults {
		problem := wire.ProblemToProto(f)
		problem.Value, problem.Message = shorten(problem.GetValue()), shorten(problem.GetMessage())
		lines = append(lines, shorten(wire.Text(f.Error())))
		details = append(details, problem)
		if problem.GetColumn() != "" {
			violations.FieldViolations = append(violations.FieldViolations, &errdetails.BadRequest_FieldViolation{
				Field: problem.GetColumn(), Description: problem.GetMessage(), Reason: problem.GetReason(),
			})
		}
	}
	if len(violations.GetFieldViolations()) > 0 {
		details = append(details, violations)
	}
	plain := status.New(codeOfKind[first.Kind], strings.Join(lines, "\n"))
	if detailed, err := plain.WithDetails(details...); err == nil {
		return detailed
	}
	return plain
}

func shorten(text string) string {
	if runes := []rune(text); len(runes) > longestText {
		return string(runes[:longestText]) + "…"
	}
	return text
}

// FromStatus turns the error of a call back into the faults that it carries. Any other status error keeps its code
// and reads without gRPC's prefix; other errors pass unchanged.
func FromStatus(err error) error {
	carrier, ok := errors.AsType[interface {
		error
		GRPCStatus() *status.Status
	}](err)
	if !ok {
		return err
	}
	s := carrier.GRPCStatus()
	kind := fault.KindInvalid
	for k, code := range codeOfKind {
		if code == s.Code() {
			kind = k
		}
	}
	var faults []error
	for _, detail := range s.Details() {
		if problem, ok := detail.(*commonv1.Problem); ok {
			faults = append(faults, wire.ProblemFromProto(kind, problem))
		}
	}
	if len(faults) > 0 {
		return errors.Join(faults...)
	}
	if _, done := carrier.(*statusError); done {
		return err
	}
	readable := fmt.Sprintf("%s (%s)", s.Message(), s.Code())
	return &statusError{status: s, text: strings.Replace(err.Error(), carrier.Error(), readable, 1)}
}

type statusError struct {
	status *status.Status
	text   string
}

func (e *statusError) Error() string              { return e.text }
func (e *statusError) GRPCStatus() *status.Status { return e.status }
