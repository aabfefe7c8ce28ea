package telemetry

import (
	"io"
	"log/slog"

	"google.golang.org/grpc/grpclog"
)

// libraryLog takes the place of the logger of gRPC and its gateway, which writes plain text and quotes the requests
// that it cannot decode. Of an error it keeps only the constant format.
type libraryLog struct{ grpclog.LoggerV2 }

func newLibraryLog() libraryLog {
	return libraryLog{grpclog.NewLoggerV2(io.Discard, io.Discard, io.Discard)}
}

func (libraryLog) Errorf(format string, _ ...any) {
	slog.Debug("a gRPC library reported an error", "format", format)
}
