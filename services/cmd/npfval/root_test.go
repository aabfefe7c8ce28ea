package main

import (
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"go.uber.org/goleak"

	"github.com/npfval/npfval/services/internal/testfiles"
)

var update = flag.Bool("update", false, "rewrite docs/commands.md")

func TestTheCommandReferenceIsCurrent(t *testing.T) {
	var page strings.Builder
	page.WriteString("# Commands\n\n<!-- Written from the commands by `make generate`. -->\n\n" +
		"Every flag can also be set by a variable: `--data-dir` by `NPFVAL_DATA_DIR`, and so on, with commas between the values\n" +
		"of a flag that repeats. The exit status is 0 when done, 1 after a failure, and 2 for bad input or usage.\n" +
		"With `--format json`, standard output holds only the JSON; progress and warnings go to standard error.\n")
	meanings := map[string]bool{}
	page.WriteString("\n## By command\n")
	describe(&page, newRoot(), meanings)
	page.WriteString("\n## By flag\n\nWhere a flag has several meanings, a command's `--help` gives its own.\n\n| Flag | Meaning |\n|---|---|\n")
	page.WriteString(strings.Join(slices.Sorted(maps.Keys(meanings)), ""))
	path := testfiles.Root(t, "docs", "commands.md")
	if *update {
		if err := os.WriteFile(path, []byte(page.String()), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if string(testfiles.Read(t, path)) != page.String() {
		t.Error("docs/commands.md is out of date: run make generate")
	}
}

// describe lists the commands below one, and gathers the meanings of their flags.
func describe(page *strings.Builder, command *cobra.Command, meanings map[string]bool) {
	for _, child := range command.Commands() {
		describe(page, child, meanings)
	}
	if command.HasSubCommands() {
		return
	}
	var names []string
	command.NonInheritedFlags().VisitAll(func(f *pflag.Flag) {
		argument, usage := pflag.UnquoteUsage(f)
		if !slices.Contains([]string{"", "0", "0s", "false", "[]"}, f.DefValue) {
			usage += " (default " + f.DefValue + ")"
		}
		names = append(names, "`--"+f.Name+"`")
		meanings[fmt.Sprintf("| `%s` | %s |\n", strings.TrimSpace("--"+f.Name+" "+strings.ToUpper(argument)), strings.ReplaceAll(usage, "|", `\|`))] = true
	})
	slices.Sort(names)
	fmt.Fprintf(page, "\n### %s\n\n%s: `%s`\n\nFlags: %s\n",
		command.CommandPath(), command.Short, strings.TrimSuffix(command.UseLine(), " [flags]"), strings.Join(names, " "))
}

func TestExitStatus(t *testing.T) {
	for want, args := range map[int][]string{
		exitDone:     {"example"},
		exitBadInput: {"value", "--no-such-flag"},
		exitFailed:   {"rate", "--date", "2024-12-31", "--currency", "RUB", "--months", "12", "--server", "unix://" + t.TempDir() + "/none"},
	} {
		var stderr strings.Builder
		if got := execute(t.Context(), args, io.Discard, &stderr); got != want {
			t.Errorf("%v: exit status %d, want %d: %s", args, got, want, &stderr)
		}
	}
}

func TestAVariableSetsAFlagUnlessTheCommandLineDoes(t *testing.T) {
	t.Setenv("NPFVAL_FORMAT", "json")
	for start, args := range map[string][]string{"{": {"example"}, "Liabilities": {"example", "--format", "table"}} {
		var stdout strings.Builder
		if execute(t.Context(), args, &stdout, io.Discard); !strings.HasPrefix(stdout.String(), start) {
			t.Errorf("%v printed %.40q", args, stdout.String())
		}
	}
}

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }
