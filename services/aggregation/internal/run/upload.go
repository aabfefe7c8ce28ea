package run

import (
	"errors"
	"io"
	"sync/atomic"

	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

// ErrRepeatedSpec refuses a spec that would otherwise be passed over in silence.
var ErrRepeatedSpec = fault.Invalid("REPEATED_SPEC", "only the first message may hold more than data").
	Field("spec", "").Fix("send the spec and the options once, first")

// Request is a message of a stream that brings files.
type Request interface {
	proto.Message
	GetChunks() []*aggregationv1.FileChunk
}

// Upload is a request stream whose first message holds the options, and whose later ones hold only chunks.
type Upload[R Request] struct {
	// First is nil if the stream was empty.
	First R

	receive   func() (R, error)
	bytesRead atomic.Int64
}

// Receive reads the first message of a stream.
func Receive[R Request](receive func() (R, error)) (*Upload[R], error) {
	first, err := receive()
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	return &Upload[R]{First: first, receive: receive}, nil
}

// Files returns the stream's files, which can be read once.
func (u *Upload[R]) Files() Files {
	started := false
	return FromChunks(func() ([]*aggregationv1.FileChunk, error) {
		request := u.First
		if started {
			var err error
			if request, err = u.receive(); err != nil {
				return nil, err
			}
			for field := range request.ProtoReflect().Range {
				if field.Name() != "chunks" {
					return nil, ErrRepeatedSpec
				}
			}
		}
		started = true
		for _, chunk := range request.GetChunks() {
			u.bytesRead.Add(int64(len(chunk.GetContent())))
		}
		return request.GetChunks(), nil
	})
}

// BytesRead returns how much of the files has arrived.
func (u *Upload[R]) BytesRead() int64 { return u.bytesRead.Load() }
