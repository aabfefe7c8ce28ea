// Package server runs roles: their gRPC and HTTP listeners, health, and an orderly stop.
package server

import (
	"context"

	"google.golang.org/grpc"
)

// Role is one of the services that a process can run.
type Role interface {
	// Register adds the role's gRPC services.
	Register(grpc.ServiceRegistrar)
	// Run does the role's background work until ctx ends, then drains it and returns nil.
	Run(ctx context.Context) error
	// Ready returns why the role cannot serve just now, or nil.
	Ready(ctx context.Context) error
	// Close releases what the role holds. It is called after Run has returned and the last call has ended.
	Close() error
}
