package harness

import (
	"bytes"
	"encoding/json"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// patience bounds every wait. It is far beyond what a slow machine needs, and only turns a hang into a failure.
const patience = 2 * time.Minute

// Server is a running `npfval serve`. It is killed when its test ends, and its log is shown if the test failed.
type Server struct {
	GRPCAddr, HTTPAddr string
	// URL is http://HTTPAddr, or https:// under TLS.
	URL string
	// Client makes the requests of Get, Post and Do. Replace it for TLS.
	Client *http.Client

	tb      testing.TB
	command Command
	log     logBuffer
	process *os.Process
	exited  chan struct{}
	status  int
}

// Serve runs `npfval serve` with the given role and flags, and waits until it listens.
func Serve(tb testing.TB, args ...string) *Server {
	tb.Helper()
	return Command{Args: append([]string{"serve"}, args...)}.Start(tb)
}

// Start runs a command that serves. Unless it sets its own addresses, it gets free loopback ports.
func (c Command) Start(tb testing.TB) *Server {
	tb.Helper()
	c.Env = append([]string{"NPFVAL_GRPC_ADDR=127.0.0.1:0", "NPFVAL_HTTP_ADDR=127.0.0.1:0"}, c.Env...)
	s := &Server{Client: http.DefaultClient, tb: tb, command: c}
	tb.Cleanup(func() {
		s.Kill()
		if log := s.Log(); tb.Failed() {
			tb.Logf("the end of the log of %v:\n%s", c.Args, log[max(0, len(log)-6000):])
		}
	})
	s.start(c)
	return s
}

func (s *Server) start(c Command) {
	s.tb.Helper()
	earlier := len(s.Log())
	cmd := c.prepare(s.tb)
	cmd.Stdout, cmd.Stderr = &s.log, &s.log
	if err := cmd.Start(); err != nil {
		s.tb.Fatal(err)
	}
	exited := make(chan struct{})
	s.process, s.exited = cmd.Process, exited
	go func() {
		_ = cmd.Wait() // The exit status says it all.
		s.status = cmd.ProcessState.ExitCode()
		close(exited)
	}()
	Eventually(s.tb, "the server to listen", func() bool {
		if !s.Running() {
			s.tb.Fatalf("%v ended with status %d", c.Args, s.status)
		}
		return s.learnAddresses(s.Log()[earlier:])
	})
}

func (s *Server) learnAddresses(log string) bool {
	for line := range strings.Lines(log) {
		var entry struct {
			Message  string `json:"msg"`
			GRPCAddr string `json:"grpc_addr"`
			HTTPAddr string `json:"http_addr"`
			TLS      bool   `json:"tls"`
		}
		if json.Unmarshal([]byte(line), &entry) == nil && entry.Message == "serving" {
			s.GRPCAddr, s.HTTPAddr, s.URL = entry.GRPCAddr, entry.HTTPAddr, "http://"+entry.HTTPAddr
			if entry.TLS {
				s.URL = "https://" + entry.HTTPAddr
			}
			return true
		}
	}
	return false
}

// Restart kills the server if it still runs, and starts it again on the same ports, with any further flags.
func (s *Server) Restart(flags ...string) {
	s.tb.Helper()
	s.Kill()
	c := s.command
	c.Args = slices.Concat(c.Args, []string{"--grpc-addr", s.GRPCAddr, "--http-addr", s.HTTPAddr}, flags)
	s.start(c)
}

// PID returns the ID of the current process.
func (s *Server) PID() int { return s.process.Pid }

// Running tells whether the process has yet to exit.
func (s *Server) Running() bool {
	select {
	case <-s.exited:
		return false
	default:
		return s.process != nil
	}
}

// Signal sends a signal, such as SIGSTOP to freeze the server and SIGCONT to thaw it.
func (s *Server) Signal(signal os.Signal) {
	s.tb.Helper()
	if err := s.process.Signal(signal); err != nil {
		s.tb.Fatal(err)
	}
}

// Kill ends the process at once, and waits until it is gone.
func (s *Server) Kill() {
	if s.Running() {
		_ = s.process.Kill() // It fails only if the process has just ended.
		<-s.exited
	}
}

// Stop sends SIGTERM and returns the exit status.
func (s *Server) Stop() int {
	s.tb.Helper()
	s.Signal(syscall.SIGTERM)
	return s.Wait()
}

// Wait returns the exit status, which is -1 after a kill.
func (s *Server) Wait() int {
	s.tb.Helper()
	Eventually(s.tb, "the server to exit", func() bool { return !s.Running() })
	return s.status
}

// Log returns all that the server has written, over its restarts.
func (s *Server) Log() string { return s.log.String() }

// Eventually waits until a condition holds. what completes "waiting for".
func Eventually(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	deadline := time.Now().Add(patience)
	for pause := 2 * time.Millisecond; !holds(); pause = min(2*pause, 50*time.Millisecond) {
		if time.Now().After(deadline) {
			tb.Fatalf("gave up waiting for %s", what)
		}
		time.Sleep(pause)
	}
}

type logBuffer struct {
	mutex sync.Mutex
	text  bytes.Buffer
}

func (b *logBuffer) Write(p []byte) (int, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.text.Write(p)
}

func (b *logBuffer) String() string {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.text.String()
}
