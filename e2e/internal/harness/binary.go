// Package harness runs the built binary for the black-box tests: as a command, or as servers on free loopback ports.
package harness

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
)

var findRoot = sync.OnceValues(func() (string, error) {
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "buf.yaml")); err == nil {
			return dir, nil
		}
	}
	return "", fmt.Errorf("the test does not run inside the project: %w", os.ErrNotExist)
})

// Root returns a path below the project's root.
func Root(tb testing.TB, elem ...string) string {
	tb.Helper()
	root, err := findRoot()
	if err != nil {
		tb.Fatal(err)
	}
	return filepath.Join(append([]string{root}, elem...)...)
}

// Shared returns a path below ../shared, which holds the publishers' own files, and skips the test where that folder is absent.
func Shared(tb testing.TB, elem ...string) string {
	tb.Helper()
	if _, err := os.Stat(Root(tb, "..", "shared", "market")); err != nil {
		tb.Skip("../shared is absent")
	}
	return Root(tb, append([]string{"..", "shared"}, elem...)...)
}

var build = sync.OnceValues(func() (string, error) {
	if path := os.Getenv("NPFVAL_TEST_BINARY"); path != "" {
		return path, nil
	}
	root, err := findRoot()
	if err != nil {
		return "", err
	}
	// Go leaves an up-to-date binary alone, so the test packages share one link.
	path := filepath.Join(root, "bin", "npfval")
	if runtime.GOOS == "windows" {
		path += ".exe"
	}
	cmd := exec.Command("go", "build", "-o", path, "./services/cmd/npfval")
	cmd.Dir = root
	if output, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, output)
	}
	return path, nil
})

// Binary returns the absolute path in NPFVAL_TEST_BINARY, or else builds bin/npfval, once.
func Binary(tb testing.TB) string {
	tb.Helper()
	path, err := build()
	if err != nil {
		tb.Fatal(err)
	}
	return path
}

// Environment returns the test's variables without those that would configure npfval, and then the given ones.
func Environment(extra ...string) []string {
	var kept []string
	for _, variable := range os.Environ() {
		if !strings.HasPrefix(variable, "NPFVAL_") && !strings.HasPrefix(variable, "OTEL_") && !strings.HasPrefix(variable, "AWS_") {
			kept = append(kept, variable)
		}
	}
	return append(append(kept, "AWS_EC2_METADATA_DISABLED=true"), extra...)
}
