// Package transfer moves files to and from the aggregation service, for the gateway and the commands alike.
package transfer

import (
	"context"
	"errors"
	"io"

	"google.golang.org/grpc"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/internal/wire"
)

// ChunkSize is how much of a file one message holds.
const ChunkSize = 1 << 20

// File is a file to upload.
type File struct {
	Role    aggregationv1.FileRole
	Name    string
	Content io.Reader
}

// RoleOf returns the role in which a portfolio's file was sent.
func RoleOf(file *aggregationv1.InputFile) aggregationv1.FileRole {
	return map[aggregationv1.InputFile_Kind]aggregationv1.FileRole{
		aggregationv1.InputFile_KIND_CONTRACTS:          aggregationv1.FileRole_FILE_ROLE_CONTRACTS,
		aggregationv1.InputFile_KIND_PREVIOUS_CONTRACTS: aggregationv1.FileRole_FILE_ROLE_PREVIOUS_CONTRACTS,
		aggregationv1.InputFile_KIND_FLOWS:              aggregationv1.FileRole_FILE_ROLE_FLOWS,
	}[file.GetKind()]
}

// Send cuts a file into chunks. After an error the caller must cancel its call rather than close it,
// or the service would take a part for the whole.
func (f File) Send(send func(*aggregationv1.FileChunk) error) (err error) {
	// A message has been encoded by the time that it is sent, so one buffer serves every chunk.
	buffer := make([]byte, ChunkSize)
	chunk := &aggregationv1.FileChunk{Role: f.Role, Name: wire.Text(f.Name)}
	for more := true; more; chunk = (&aggregationv1.FileChunk{}) {
		if chunk.Content, more, err = fill(buffer, f.Content); err != nil {
			return fault.Invalid("FILE_CUT_OFF", "could not be read to its end: %v", err).At(fault.Place{File: f.Name}).Fix("send it again")
		}
		if err := send(chunk); err != nil {
			return err
		}
	}
	return nil
}

// fill is io.ReadFull, except that it tells a file's end from the io.ErrUnexpectedEOF of a body that was cut off.
func fill(buffer []byte, content io.Reader) (filled []byte, more bool, err error) {
	size := 0
	for size < len(buffer) && err == nil {
		var n int
		n, err = content.Read(buffer[size:])
		size += n
	}
	if err == io.EOF { // A wrapped io.EOF is a failure, such as that of a form cut off.
		return buffer[:size], false, nil
	}
	return buffer[:size], true, err
}

// Download writes a file of a valuation to the writer that open returns. It calls open once the service has accepted the request.
func Download(ctx context.Context, conn grpc.ClientConnInterface, request *aggregationv1.DownloadFileRequest, open func(mediaType string) io.Writer) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stream, err := aggregationv1.NewValuationServiceClient(conn).DownloadFile(ctx, request)
	if err != nil {
		return err
	}
	var output io.Writer
	for {
		chunk, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if output == nil {
			output = open(chunk.GetMediaType())
		}
		if _, err := output.Write(chunk.GetContent()); err != nil {
			return err
		}
	}
}
