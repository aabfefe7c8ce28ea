package server

import (
	"context"
	"math"
	"sync/atomic"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/time/rate"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/internal/rpcerror"
)

// Limits bounds what callers may ask of one process. A call past a limit is refused at once, never queued. Zero is no limit.
type Limits struct {
	// Calls is how many calls may be in progress.
	Calls int
	// Uploads is how many of them may stream files in, as a one-shot valuation does.
	Uploads int
	// UploadBytes is how much one of those may send.
	UploadBytes int64
	// Rate is how many calls a second each subject may make, in bursts of up to a second's worth.
	Rate float64
}

const subjectsRemembered = 16384

type limiter struct {
	Limits
	calls, uploads atomic.Int64
	buckets        *lru.Cache[string, *rate.Limiter]
}

func newLimiter(limits Limits) (*limiter, error) {
	buckets, err := lru.New[string, *rate.Limiter](subjectsRemembered)
	return &limiter{Limits: limits, buckets: buckets}, err
}

func (l *limiter) intercept(ctx context.Context, call *callInfo, next func(context.Context) error) error {
	if call.method.health {
		return next(ctx)
	}
	if l.Rate > 0 && !l.bucketOf(call.subject).Allow() {
		return rpcerror.ToStatus(fault.New(fault.KindLimit, "RATE_LIMITED", "a caller may make %g calls a second", l.Rate).Fix("slow down and try again"))
	}
	defer l.calls.Add(-1)
	if l.calls.Add(1) > int64(l.Calls) && l.Calls > 0 {
		return rpcerror.ToStatus(fault.New(fault.KindLimit, "OVERLOADED", "the server is at its limit of %d calls at once", l.Calls).Fix("try again shortly"))
	}
	if !call.method.upload {
		return next(ctx)
	}
	defer l.uploads.Add(-1)
	if l.uploads.Add(1) > int64(l.Uploads) && l.Uploads > 0 {
		return rpcerror.ToStatus(fault.New(fault.KindLimit, "OVERLOADED", "the server is at its limit of %d uploads and one-shot valuations at once", l.Uploads).
			Fix("try again when one has ended"))
	}
	if l.UploadBytes == 0 {
		return next(ctx)
	}
	var size atomic.Int64
	tooLarge := func() error {
		return rpcerror.ToStatus(fault.New(fault.KindLimit, "UPLOAD_TOO_LARGE", "the call sends more than the server's limit of %d bytes", l.UploadBytes).
			Fix("compress the files, or have --max-upload-bytes raised"))
	}
	call.received = append(call.received, func(message proto.Message) error {
		if size.Add(int64(proto.Size(message))) > l.UploadBytes {
			return tooLarge()
		}
		return nil
	})
	err := next(ctx)
	if err != nil && size.Load() > l.UploadBytes {
		// To the handler it was a file that broke off.
		return tooLarge()
	}
	return err
}

func (l *limiter) bucketOf(subject string) *rate.Limiter {
	if bucket, ok := l.buckets.Get(subject); ok {
		return bucket
	}
	bucket := rate.NewLimiter(rate.Limit(l.Rate), int(math.Ceil(min(l.Rate, math.MaxInt32))))
	if earlier, ok, _ := l.buckets.PeekOrAdd(subject, bucket); ok {
		return earlier
	}
	return bucket
}
