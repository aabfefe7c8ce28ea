package server

import "context"

// Idle is all of a Role but Register, for one that has no background work and holds nothing.
type Idle struct{}

// Run waits for ctx to end.
func (Idle) Run(ctx context.Context) error {
	<-ctx.Done()
	return nil
}

// Ready returns nil.
func (Idle) Ready(context.Context) error { return nil }

// Close returns nil.
func (Idle) Close() error { return nil }
