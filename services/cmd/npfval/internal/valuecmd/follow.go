package valuecmd

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/cenkalti/backoff/v5"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	basisv1 "github.com/npfval/npfval/pkg/gen/npfval/basis/v1"
	"github.com/npfval/npfval/services/internal/wire"
)

// FullName completes the name of a stored resource that was given by its identifier alone.
func FullName(collection, name string) string {
	if name == "" || strings.Contains(name, "/") {
		return wire.Text(name)
	}
	return collection + "/" + wire.Text(name)
}

// StoreBasis stores a basis, or finds the version that holds the same.
func StoreBasis(ctx context.Context, conn grpc.ClientConnInterface, files *basisv1.BasisFiles) (*aggregationv1.BasisVersion, error) {
	return aggregationv1.NewBasisServiceClient(conn).CreateBasis(ctx,
		&aggregationv1.CreateBasisRequest{Assumptions: &aggregationv1.CreateBasisRequest_BasisFiles{BasisFiles: files}})
}

// StorePortfolio uploads files as a portfolio.
func StorePortfolio(ctx context.Context, conn grpc.ClientConnInterface, files []File, options *aggregationv1.PortfolioOptions) (*aggregationv1.Portfolio, error) {
	options.CompareWithPrevious = slices.ContainsFunc(files, func(file File) bool { return file.Role == aggregationv1.FileRole_FILE_ROLE_PREVIOUS_CONTRACTS })
	return Call(ctx, aggregationv1.NewPortfolioServiceClient(conn).CreatePortfolio, &aggregationv1.CreatePortfolioRequest{Options: options}, files,
		func(chunks []*aggregationv1.FileChunk) *aggregationv1.CreatePortfolioRequest {
			return &aggregationv1.CreatePortfolioRequest{Chunks: chunks}
		})
}

// Follow watches a stored valuation to its end, across restarts of the server. Unless it has succeeded, the error says why.
func Follow(ctx context.Context, conn grpc.ClientConnInterface, name string, see func(*aggregationv1.Valuation)) (*aggregationv1.Valuation, error) {
	var latest *aggregationv1.Valuation
	for latest.GetEndTime() == nil {
		_, err := persist(ctx, func() (heard bool, err error) {
			stream, err := aggregationv1.NewValuationServiceClient(conn).WatchValuation(ctx, &aggregationv1.WatchValuationRequest{Name: name})
			if err == nil {
				err = receiveAll(stream, func(v *aggregationv1.Valuation) error {
					latest, heard = v, true
					see(v)
					return nil
				})
			}
			if heard && status.Code(err) == codes.Unavailable {
				time.Sleep(firstPause)
				return true, nil // Patience starts anew with every sign of life.
			}
			return heard, err
		})
		if err != nil {
			return latest, err
		}
	}
	return latest, failureOf(latest)
}

// failureOf returns the error that a valuation within one call would have ended with.
func failureOf(v *aggregationv1.Valuation) error {
	switch v.GetState() {
	case aggregationv1.Valuation_STATE_SUCCEEDED:
		return nil
	case aggregationv1.Valuation_STATE_CANCELLED:
		return fmt.Errorf("%s was cancelled", v.GetName())
	}
	failure := status.New(codes.Code(v.GetFailure().GetCode()), v.GetFailure().GetMessage())
	for _, problem := range v.GetFailure().GetProblems() {
		if detailed, err := failure.WithDetails(problem); err == nil {
			failure = detailed
		}
	}
	return failure.Err()
}

const firstPause, longestPause, patience = 100 * time.Millisecond, 2 * time.Second, 2 * time.Minute

// persist repeats a call for a while, as long as the server or its storage is away.
func persist[T any](ctx context.Context, call func() (T, error)) (T, error) {
	return backoff.Retry(ctx, func() (T, error) {
		answer, err := call()
		if err != nil && status.Code(err) != codes.Unavailable {
			err = backoff.Permanent(err)
		}
		return answer, err
	}, backoff.WithMaxElapsedTime(patience), backoff.WithBackOff(&backoff.ExponentialBackOff{InitialInterval: firstPause, Multiplier: 2, MaxInterval: longestPause}))
}

func receiveAll[T any](stream grpc.ServerStreamingClient[T], receive func(*T) error) error {
	for {
		message, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = receive(message)
		}
		if err != nil {
			return err
		}
	}
}
