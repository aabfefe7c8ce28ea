package rpcerror

import (
	"context"
	"errors"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/npfval/npfval/services/internal/wire"
)

// Outage returns the status of a failure of storage: Unavailable, unless it was the caller who gave up.
func Outage(err error) *status.Status {
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return status.FromContextError(err)
	}
	return status.New(codes.Unavailable, wire.Text(err.Error()))
}
