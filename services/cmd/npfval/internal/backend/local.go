package backend

import (
	"context"

	"google.golang.org/grpc"

	"github.com/npfval/npfval/services/internal/server"
)

// startLocal runs every role in this process.
func startLocal(_ context.Context, _ string) (*Conn, error) {
	conn, stop := server.InProcess(func(grpc.ServiceRegistrar) {})
	return &Conn{conn, []func() error{func() error { stop(); return nil }}}, nil
}
