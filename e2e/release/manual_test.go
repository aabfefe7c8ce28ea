package release

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/npfval/npfval/e2e/internal/harness"
)

var serverBlock = regexp.MustCompile("(?s)```bash\n(.*?)```")

// TestCommandsThatCallAServer runs the manual's bash blocks as they stand, but for the ports. Each page gets a new server and one shell.
func TestCommandsThatCallAServer(t *testing.T) {
	needsRelease(t)
	run(t, "make", "bin/grpcurl")
	pages, err := filepath.Glob(harness.Root(t, "docs", "*.md"))
	check(t, err)
	var output string
	for _, page := range append(pages, harness.Root(t, "README.md")) {
		var script string
		for _, block := range serverBlock.FindAllSubmatch(harness.Read(t, page), -1) {
			script += string(block[1])
		}
		if script == "" {
			continue
		}
		t.Run(filepath.Base(page), func(t *testing.T) {
			dir := t.TempDir()
			check(t, os.Mkdir(filepath.Join(dir, "bin"), 0o755))
			for name, target := range map[string]string{"bin/npfval": harness.Binary(t), "bin/grpcurl": harness.Root(t, "bin/grpcurl"), "examples": harness.Root(t, "examples")} {
				check(t, os.Symlink(target, filepath.Join(dir, name)))
			}
			s := harness.Serve(t, "--data-dir", t.TempDir())
			moved := strings.NewReplacer("127.0.0.1:9090", s.GRPCAddr, "localhost:9090", s.GRPCAddr, "127.0.0.1:8080", s.HTTPAddr, "localhost:8080", s.HTTPAddr)
			output += harness.Command{Program: "bash", Args: []string{"-euxo", "pipefail", "-c", moved.Replace(script)}, Dir: dir}.MustRun(t).Stdout
		})
	}
	// REST spells a field as the protos do, and grpcurl in camel case.
	for _, want := range []string{`"discount_factor"`, `"discountFactor"`, "npfval.aggregation.v1.ValuationService", "SERVING"} {
		if !strings.Contains(output, want) {
			t.Errorf("no %s in the commands' output:\n%s", want, output)
		}
	}
}
