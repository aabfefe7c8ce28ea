package harness

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"os/exec"
	"testing"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"
)

// Command is one use of npfval, or of another program.
type Command struct {
	// Program is the built binary by default.
	Program string
	Args    []string
	// Env holds NAME=value pairs to add to Environment.
	Env []string
	// Dir is the project's root by default.
	Dir   string
	Stdin io.Reader
}

// Result is how a command ended.
type Result struct {
	Stdout, Stderr string
	ExitCode       int
}

// Run runs npfval from the project's root, whatever its exit status.
func Run(tb testing.TB, args ...string) Result {
	tb.Helper()
	return Command{Args: args}.Run(tb)
}

// MustRun is Run for a command that has to succeed.
func MustRun(tb testing.TB, args ...string) Result {
	tb.Helper()
	return Command{Args: args}.MustRun(tb)
}

func (c Command) prepare(tb testing.TB) *exec.Cmd {
	tb.Helper()
	if c.Program == "" {
		c.Program = Binary(tb)
	}
	cmd := exec.Command(c.Program, c.Args...)
	cmd.Env, cmd.Dir, cmd.Stdin = Environment(c.Env...), cmp.Or(c.Dir, Root(tb)), c.Stdin
	dieWithTest(cmd)
	return cmd
}

// Run waits for the command, whatever its exit status.
func (c Command) Run(tb testing.TB) Result {
	tb.Helper()
	var stdout, stderr bytes.Buffer
	cmd := c.prepare(tb)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil {
		if _, exited := errors.AsType[*exec.ExitError](err); !exited {
			tb.Fatalf("%v: %v", cmd.Args, err)
		}
	}
	return Result{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// MustRun fails the test unless the command succeeds.
func (c Command) MustRun(tb testing.TB) Result {
	tb.Helper()
	result := c.Run(tb)
	if result.ExitCode != 0 {
		tb.Fatalf("%s %v: exit status %d\n%s%s", cmp.Or(c.Program, "npfval"), c.Args, result.ExitCode, result.Stdout, result.Stderr)
	}
	return result
}

// Decode reads the output of --format json.
func (r Result) Decode(tb testing.TB, into proto.Message) {
	tb.Helper()
	if err := protojson.Unmarshal([]byte(r.Stdout), into); err != nil {
		tb.Fatalf("%v\n%s", err, r.Stdout)
	}
}
