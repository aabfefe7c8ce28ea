// Package testfiles finds the files that tests of several packages share.
package testfiles

import (
	"os"
	"path/filepath"
	"testing"
)

// Root returns a path below the project's root.
func Root(tb testing.TB, elem ...string) string {
	tb.Helper()
	dir, err := os.Getwd()
	if err != nil {
		tb.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "buf.yaml")); err == nil {
			return filepath.Join(append([]string{dir}, elem...)...)
		}
		if dir == filepath.Dir(dir) {
			tb.Fatal("the test does not run inside the project")
		}
		dir = filepath.Dir(dir)
	}
}

// Shared returns a path below ../shared, which holds the publishers' own files. The project may not hold a copy of those,
// so the test is skipped where the folder is absent.
func Shared(tb testing.TB, elem ...string) string {
	tb.Helper()
	dir := Root(tb, "..", "shared")
	if _, err := os.Stat(filepath.Join(dir, "market")); err != nil {
		tb.Skip("../shared is absent")
	}
	return filepath.Join(append([]string{dir}, elem...)...)
}

// Read returns a file's content.
func Read(tb testing.TB, path string) []byte {
	tb.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return content
}
