package release

import (
	"strings"
	"testing"

	"github.com/npfval/npfval/e2e/internal/harness"
)

func TestCompletion(t *testing.T) {
	t.Parallel()
	for _, shell := range []string{"bash", "zsh", "fish", "powershell"} {
		script := harness.MustRun(t, "completion", shell).Stdout
		if !strings.Contains(script, "__complete") {
			t.Errorf("%s: got %.200s", shell, script)
		}
		if shell == "bash" {
			harness.Command{Program: "bash", Args: []string{"-c", "source /dev/stdin && complete -p npfval"}, Stdin: strings.NewReader(script)}.MustRun(t)
		}
	}
	// This is the question that each of the scripts puts to the binary.
	for typed, want := range map[string]string{
		"val": "value", "serve proj": "projection", "serve --grpc": "--grpc-addr", "value --format j": "json", "token a --role ": "see_contracts",
	} {
		if got := harness.MustRun(t, append([]string{"__complete"}, strings.Split(typed, " ")...)...).Stdout; !strings.Contains(got, want) {
			t.Errorf("%s: got %s", typed, got)
		}
	}
}
