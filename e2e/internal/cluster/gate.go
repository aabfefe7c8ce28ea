package cluster

import (
	"context"
	"io"
	"math"
	"net"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// Gate stands before a server and lets through only the bytes that it has been allowed to.
// It holds a valuation in mid-stream for as long as a test likes, however fast or slow the machine is.
type Gate struct {
	Addr string

	mutex           sync.Mutex
	allowed, passed int64
	holding         int
	returned        atomic.Int64
}

// NewGate returns a gate that is shut.
func NewGate(tb testing.TB, target string) *Gate {
	tb.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { listener.Close() })
	gate := &Gate{Addr: listener.Addr().String()}
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go gate.relay(tb.Context(), client, target)
		}
	}()
	return gate
}

func (g *Gate) relay(ctx context.Context, client net.Conn, target string) {
	defer client.Close()
	server, err := net.Dial("tcp", target)
	if err != nil {
		return
	}
	defer server.Close()
	ctx, cancel := context.WithCancel(ctx)
	go func() {
		_, _ = io.Copy(counted{client, &g.returned}, server) // Either end may go away.
		cancel()
		client.Close()
	}()
	for buffer := make([]byte, 16<<10); ; {
		n, err := client.Read(buffer)
		if err != nil || !g.admit(ctx, n) {
			return
		}
		if _, err := server.Write(buffer[:n]); err != nil {
			return
		}
	}
}

// admit waits until bytes may pass. Small writes always may, so that connections are made and kept alive.
func (g *Gate) admit(ctx context.Context, bytes int) bool {
	const small = 1024
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.holding++
	defer func() { g.holding-- }()
	for bytes > small && g.passed >= g.allowed && ctx.Err() == nil {
		g.mutex.Unlock()
		time.Sleep(2 * time.Millisecond)
		g.mutex.Lock()
	}
	if bytes > small {
		g.passed += int64(bytes)
	}
	return ctx.Err() == nil
}

// Allow lets this many more bytes through, and then shuts the gate.
func (g *Gate) Allow(bytes int64) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.allowed = g.passed + bytes
}

// Open lets everything through.
func (g *Gate) Open() { g.Allow(math.MaxInt64 / 2) }

// Holding tells whether the gate is shut with data waiting at it.
func (g *Gate) Holding() bool {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	return g.holding > 0 && g.passed >= g.allowed
}

// Returned returns how many bytes the server has sent back.
func (g *Gate) Returned() int64 { return g.returned.Load() }

type counted struct {
	io.Writer
	bytes *atomic.Int64
}

func (c counted) Write(content []byte) (int, error) {
	defer c.bytes.Add(int64(len(content)))
	return c.Writer.Write(content)
}
