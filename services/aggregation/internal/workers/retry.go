package workers

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"time"

	"github.com/cenkalti/backoff/v5"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/npfval/npfval/pkg/fault"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/services/internal/rpcerror"
)

// policy bounds the attempts at one call.
type policy struct {
	timeout  time.Duration
	attempts int
	// The pause between attempts doubles from firstPause, up to longestPause after a failure
	// and up to longestYield after a push-back.
	firstPause, longestPause, longestYield time.Duration
	// patience is how long a call goes on being pushed back before it gives up.
	patience time.Duration
}

var defaultPolicy = policy{
	timeout: defaultTimeout, attempts: 10,
	firstPause: 50 * time.Millisecond, longestPause: 2 * time.Second, longestYield: 250 * time.Millisecond,
	patience: 10 * time.Minute,
}

// verdict says what the error of an attempt calls for.
type verdict string

const (
	final    verdict = "final"
	failure  verdict = "failure"
	pushBack verdict = "push_back"
)

// Do runs call on one worker, and again from its start if that worker fails, times out or pushes back.
// So call must keep nothing from a failed attempt.
// A fault, such as a bad input or another model version, is returned at once. When the attempts run out, the code is Unavailable.
func (p *Pool) Do(ctx context.Context, call func(context.Context, projectionv1.ProjectionServiceClient) error) error {
	pauses := map[verdict]backoff.BackOff{failure: p.pauses(p.policy.longestPause), pushBack: p.pauses(p.policy.longestYield)}
	start, failures := time.Now(), 0
	for {
		attempt, cancel := context.WithTimeout(ctx, p.policy.timeout)
		err := call(attempt, p.client)
		cancel()
		if err == nil {
			return nil
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		err = rpcerror.FromStatus(err)
		cause := judge(err)
		switch cause {
		case final:
			return err
		case failure:
			if failures++; failures == p.policy.attempts {
				return status.Errorf(codes.Unavailable, "no projection worker finished a shard in %d attempts; the last: %v", failures, err)
			}
			slog.WarnContext(ctx, "a projection worker failed; the shard is sent again", "code", status.Code(err).String(), "attempt", failures)
		case pushBack:
			if time.Since(start) > p.policy.patience {
				return status.Errorf(codes.Unavailable, "the projection workers have been too busy for %s: add workers", p.policy.patience)
			}
		}
		p.retries.Add(ctx, 1, cause.label())
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pauses[cause].NextBackOff()):
		}
	}
}

func (p *Pool) pauses(longest time.Duration) backoff.BackOff {
	return &backoff.ExponentialBackOff{InitialInterval: p.policy.firstPause, RandomizationFactor: 0.3, Multiplier: 2, MaxInterval: longest}
}

func judge(err error) verdict {
	if faults := fault.All(err); len(faults) > 0 {
		if reason := faults[0].Reason; reason == "OVERLOADED" || reason == "RATE_LIMITED" {
			return pushBack
		}
		return final
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return failure
	}
	switch status.Code(err) {
	case codes.ResourceExhausted:
		// gRPC uses the same code for a message that is too large, which no waiting cures.
		if strings.Contains(err.Error(), "larger than max") {
			return final
		}
		return pushBack
	case codes.Unavailable, codes.DeadlineExceeded, codes.Aborted, codes.Canceled, codes.Internal:
		return failure
	default:
		return final
	}
}
