package release

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/npfval/npfval/e2e/internal/harness"
)

var serverBlock = regexp.MustCompile("(?s)```bash\n(.*?)```")

// TestCommandsThatCallAServer runs the manual's bash blocks as they stand, but for the ports. Each page gets a new server and one shell.
func TestCommandsThatCallAServer(t *testing.T) {
	needsRelease(t)
	run(t, "make", "bin/grpcurl")
	var output string
	for _, page := range manualPages(t) {
		script := blocks(t, page, serverBlock)
		if script == "" {
			continue
		}
		t.Run(filepath.Base(page), func(t *testing.T) {
			s := harness.Serve(t, "--data-dir", t.TempDir())
			moved := strings.NewReplacer("127.0.0.1:9090", s.GRPCAddr, "localhost:9090", s.GRPCAddr, "127.0.0.1:8080", s.HTTPAddr, "localhost:8080", s.HTTPAddr)
			output += harness.Command{Program: "bash", Args: []string{"-euxo", "pipefail", "-c", moved.Replace(script)}, Dir: scratchCheckout(t)}.MustRun(t).Stdout
		})
	}
	// REST spells a field as the protos do, and grpcurl in camel case.
	for _, want := range []string{`"discount_factor"`, `"discountFactor"`, "npfval.aggregation.v1.ValuationService", "SERVING"} {
		if !strings.Contains(output, want) {
			t.Errorf("no %s in the commands' output:\n%s", want, output)
		}
	}
}

var (
	plainBlock = regexp.MustCompile("(?s)```sh\n(.*?)```")
	link       = regexp.MustCompile(`\]\(([^)#:]*)(#[^)]*)?\)`)
	heading    = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInSlug  = regexp.MustCompile(`[^\p{L}\p{N} _-]`)
)

func manualPages(t *testing.T) (pages []string) {
	for _, pattern := range []string{"*.md", "docs/*.md", "examples/*/*.md"} {
		matches, err := filepath.Glob(harness.Root(t, pattern))
		check(t, err)
		pages = append(pages, matches...)
	}
	return pages
}

// scratchCheckout returns a folder in which the manual's paths work.
func scratchCheckout(t *testing.T) string {
	dir := t.TempDir()
	check(t, os.Mkdir(filepath.Join(dir, "bin"), 0o755))
	for name, target := range map[string]string{"bin/npfval": harness.Binary(t), "bin/grpcurl": harness.Root(t, "bin/grpcurl"), "examples": harness.Root(t, "examples")} {
		check(t, os.Symlink(target, filepath.Join(dir, name)))
	}
	return dir
}

// TestCommandsThatStandAlone runs the manual's sh blocks as they stand, each page in one shell.
func TestCommandsThatStandAlone(t *testing.T) {
	ran := 0
	for _, page := range manualPages(t) {
		script := blocks(t, page, plainBlock)
		if script == "" {
			continue
		}
		ran++
		t.Run(filepath.Base(page), func(t *testing.T) {
			harness.Command{Program: "bash", Args: []string{"-euxo", "pipefail", "-c", script}, Dir: scratchCheckout(t)}.MustRun(t)
		})
	}
	if ran == 0 {
		t.Error("no page has a command")
	}
}

func blocks(t *testing.T, page string, pattern *regexp.Regexp) (script string) {
	for _, block := range pattern.FindAllSubmatch(harness.Read(t, page), -1) {
		script += string(block[1])
	}
	return script
}

func TestTheReadmeShowsWhatItsFirstCommandPrints(t *testing.T) {
	printed, readme := run(t, "make", "--silent", "example"), string(harness.Read(t, harness.Root(t, "README.md")))
	_, shown, _ := strings.Cut(readme, "```text\n")
	shown, _, _ = strings.Cut(shown, "```")
	if !strings.Contains(shown, "Total") {
		t.Fatal("the README shows no table")
	}
	for line := range strings.Lines(shown) {
		if line = strings.TrimSpace(line); line != "…" && !strings.Contains(printed, line) {
			t.Errorf("make example does not print %q", line)
		}
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	for _, page := range manualPages(t) {
		for _, match := range link.FindAllStringSubmatch(string(harness.Read(t, page)), -1) {
			target := page
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(page), match[1])
			}
			_, err := os.Stat(target)
			if err != nil || match[2] != "" && !hasHeading(t, target, match[2][1:]) {
				t.Errorf("%s: nothing at %s%s", filepath.Base(page), match[1], match[2])
			}
		}
	}
}

func hasHeading(t *testing.T, page, slug string) bool {
	return slices.ContainsFunc(heading.FindAllStringSubmatch(string(harness.Read(t, page)), -1), func(match []string) bool {
		return strings.ReplaceAll(notInSlug.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-") == slug
	})
}
