// Package cluster runs the roles as separate processes, with what the tests of stored valuations need to disturb them.
package cluster

import (
	"io/fs"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/npfval/npfval/e2e/internal/harness"
)

const fundDate = "2024-12-31"

// Fund is a made-up fund in a folder.
type Fund struct{ dir string }

// Generate makes up a fund.
func Generate(tb testing.TB, contracts int) Fund {
	tb.Helper()
	return GenerateInto(tb, tb.TempDir(), contracts)
}

// GenerateInto is Generate for a fund that outlives the test.
func GenerateInto(tb testing.TB, dir string, contracts int) Fund {
	tb.Helper()
	fund := Fund{dir}
	harness.MustRun(tb, "generate", "--contracts", strconv.Itoa(contracts), "--date", fundDate, "--out", fund.dir)
	return fund
}

// Register returns the path of the fund's register.
func (f Fund) Register() string { return filepath.Join(f.dir, "contracts.csv") }

// Value returns the arguments that value the fund, and then the given ones.
func (f Fund) Value(args ...string) []string {
	return append([]string{
		"value", "--date", fundDate, "--basis", filepath.Join(f.dir, "basis.yaml"), "--contracts", f.Register(),
		"--curve", "RUB=" + filepath.Join(f.dir, "made-up-curve-rub.csv"),
	}, args...)
}

// Files returns the files below a folder, which need not exist, by their paths from it.
func Files(dir string) (files []string) {
	// Files may vanish during the walk, which is no reason to stop it.
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, _ error) error {
		if entry != nil && !entry.IsDir() {
			files = append(files, filepath.ToSlash(path[len(dir)+1:]))
		}
		return nil
	})
	return files
}
