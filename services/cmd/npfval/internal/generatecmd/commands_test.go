package generatecmd

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/cmd/npfval/internal/valuecmd"
	"github.com/npfval/npfval/services/internal/testfiles"
)

func run(t *testing.T, line string) (stdout, stderr string, err error) {
	t.Helper()
	var out, errOut bytes.Buffer
	root := &cobra.Command{}
	root.AddCommand(append(Commands(), valuecmd.Commands()...)...)
	root.SetArgs(strings.Fields(line)[1:])
	root.SetOut(&out)
	root.SetErr(&errOut)
	err = root.ExecuteContext(t.Context())
	return out.String(), errOut.String(), err
}

func TestThePrintedCommandValuesTheFundWithoutAWarning(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, flags := range []string{"--date 2024-12-31", "--date 2028-02-29 --foreign-currencies --schemes 40 --row-rates"} {
		command, _, err := run(t, "npfval generate --contracts 3000 --out fund "+flags)
		if err != nil {
			t.Fatal(err)
		}
		if out, warnings, err := run(t, command+" --format json"); err != nil || warnings != "" || !strings.Contains(out, `"total"`) {
			t.Errorf("%s\n%v\n%s", command, err, warnings)
		}
	}
}

func TestSomebodysRegisterIsNotReplaced(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile(registerName, []byte("real"), 0o600); err != nil {
		t.Fatal(err)
	}
	const line = "npfval generate --contracts 1 --date 2024-12-31 --out ."
	if _, _, err := run(t, line); len(fault.All(err)) != 1 || string(testfiles.Read(t, registerName)) != "real" {
		t.Errorf("got %v", err)
	}
	if _, _, err := run(t, line+" --force"); err != nil || string(testfiles.Read(t, registerName)) == "real" {
		t.Errorf("with --force: got %v", err)
	}
}
