package valuecmd

import (
	"cmp"
	"context"
	"errors"
	"io"

	"google.golang.org/grpc"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/transfer"
)

type sender[Request any] interface {
	Send(*Request) error
	CloseSend() error
}

// upload sends first, then the files in messages that wrap makes, and closes the sending side.
//
// If the server ends the call early, upload returns nil and receiving tells the cause. If a file cannot be read, the sending side
// stays open, so that the server cannot take a part for the whole: the caller must then cancel the call.
func upload[Request any](stream sender[Request], first *Request, files []File, wrap func([]*aggregationv1.FileChunk) *Request) error {
	err := stream.Send(first)
	for _, file := range files {
		if err == nil {
			err = sendFile(file, func(chunk *aggregationv1.FileChunk) error {
				return stream.Send(wrap([]*aggregationv1.FileChunk{chunk}))
			})
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	} else if err != nil {
		return err
	}
	return stream.CloseSend()
}

func sendFile(file File, send func(*aggregationv1.FileChunk) error) error {
	if file.Open == nil {
		file.Open = func() (io.ReadCloser, error) { return cli.Open(file.Path) }
	}
	content, err := file.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	return transfer.File{Role: file.Role, Name: file.Path, Content: content}.Send(send)
}

// Call makes a call that takes files and gives one answer. It sends first, then the files in messages that wrap makes.
func Call[Request, Response any](
	ctx context.Context, open func(context.Context, ...grpc.CallOption) (grpc.ClientStreamingClient[Request, Response], error),
	first *Request, files []File, wrap func([]*aggregationv1.FileChunk) *Request,
) (*Response, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stream, err := open(ctx)
	if err == nil {
		err = upload(stream, first, files, wrap)
	}
	if err != nil {
		return nil, err
	}
	return stream.CloseAndRecv()
}

// Converse makes a two-way call: it sends as Call does while it hands each response to receive.
func Converse[Request, Response any](
	ctx context.Context, open func(context.Context, ...grpc.CallOption) (grpc.BidiStreamingClient[Request, Response], error),
	first *Request, files []File, wrap func([]*aggregationv1.FileChunk) *Request, receive func(*Response) error,
) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stream, err := open(ctx)
	if err != nil {
		return err
	}
	// Nobody waits for the upload: it may be stuck on a pipe when the call fails.
	go func() {
		if err := upload(stream, first, files, wrap); err != nil {
			cancel(err)
		}
	}()
	for {
		response, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return cmp.Or(context.Cause(ctx), err)
		}
		if err := receive(response); err != nil {
			return err
		}
	}
}
