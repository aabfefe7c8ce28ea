package archive

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/npfval/npfval/e2e/internal/harness"
)

const repeats = "the valuation repeats digit for digit"

func export(t *testing.T, name string, place ...string) string {
	t.Helper()
	bundle := filepath.Join(t.TempDir(), "bundle.zip")
	harness.MustRun(t, append([]string{"runs", "export", name, "--output", bundle}, place...)...)
	return bundle
}

func expectVerified(t *testing.T, bundle, total string) {
	t.Helper()
	output := harness.MustRun(t, "verify", bundle).Stdout
	if !strings.Contains(output, repeats) || !strings.Contains(strings.ReplaceAll(output, ",", ""), total) {
		t.Errorf("want %s, got:\n%s", total, output)
	}
}

func TestABundleRepeatsOfflineAfterTheCurveWasRevised(t *testing.T) {
	t.Parallel()
	server := harness.Serve(t, "--data-dir", t.TempDir())
	place := "--server=" + server.GRPCAddr
	server.ImportExampleCurve()
	total := harness.MustRun(t, harness.ValueExample(place)...).Total(t)
	v := newest(t, place)

	rows := strings.Split(strings.TrimSpace(example(t, "curve.csv")), "\n")
	for i, row := range rows {
		if date, _, _ := strings.Cut(row, ","); strings.HasPrefix(date, "2022-") {
			rows[i] = date + strings.Repeat(",7.5", strings.Count(row, ","))
		}
	}
	revised := filepath.Join(t.TempDir(), "revised.csv")
	harness.Write(t, revised, []byte(strings.Join(rows, "\n")+"\n"))
	harness.MustRun(t, "curve", "import", place, "--currency", "RUB", revised)
	if harness.MustRun(t, harness.ValueExample(place)...).Total(t) == total {
		t.Fatal("the revision changed nothing")
	}

	bundle := export(t, v.GetName(), place)
	if !bytes.Equal(harness.Read(t, bundle), harness.Read(t, export(t, v.GetName(), place))) {
		t.Error("two exports differ")
	}
	server.Kill()
	expectVerified(t, bundle, total)
}

func TestAChangedBundleIsReported(t *testing.T) {
	t.Parallel()
	original := harness.Read(t, harness.Root(t, fixtureBundle))
	changed := filepath.Join(t.TempDir(), "changed.zip")
	entries, err := zip.NewReader(bytes.NewReader(original), int64(len(original)))
	if err != nil {
		t.Fatal(err)
	}
	register := entries.File[slices.IndexFunc(entries.File, func(f *zip.File) bool { return strings.HasPrefix(f.Name, "portfolio/1-") })]
	start, err := register.DataOffset()
	if err != nil {
		t.Fatal(err)
	}
	for offset, cause := range map[int]string{int(start) + 100: register.Name, 10: "its seal", len(original) - 1: "its seal"} {
		content := bytes.Clone(original)
		content[offset] ^= 1
		harness.Write(t, changed, content)
		expectRefusal(t, 1, cause, "verify", changed)
	}
	expectRefusal(t, 2, "is not the bundle", "verify", harness.ExampleContracts)
	expectRefusal(t, 1, "not the one given", "verify", fixtureBundle, "--seal", strings.Repeat("0", 64))

	// Whoever also mends the hashes is found out by the pins, or by the repeat.
	for cause, edit := range map[string][3]string{
		"as the valuation pinned it":   {register.Name, ",male,", ",female,"},
		"the contracts' values differ": {"contracts.csv", "1", "2"},
		"result.sensitivities differs": {"spec.json", `"sensitivities": true`, `"sensitivities": false`},
		"use a newer release":          {"format.json", "1", "2"},
	} {
		harness.Write(t, changed, forge(t, entries, edit[0], edit[1], edit[2]))
		if result := harness.Run(t, "verify", changed); result.ExitCode == 0 || !strings.Contains(result.Stderr, cause) {
			t.Errorf("want %q, got %+v", cause, result)
		}
	}
}

// forge replaces text in one entry, and gives the bundle new hashes and a new seal as docs/runs.md describes them.
func forge(t *testing.T, original *zip.Reader, name, old, replacement string) []byte {
	t.Helper()
	var forged, sums bytes.Buffer
	writer := zip.NewWriter(&forged)
	for _, entry := range original.File {
		content, readErr := fs.ReadFile(original, entry.Name)
		switch entry.Name {
		case name:
			content = bytes.Replace(content, []byte(old), []byte(replacement), 1)
		case "SHA256SUMS":
			content = bytes.Clone(sums.Bytes())
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(content), entry.Name)
		w, err := writer.Create(entry.Name)
		if err == nil {
			_, err = w.Write(content)
		}
		if err := errors.Join(readErr, err); err != nil {
			t.Fatal(err)
		}
	}
	if err := errors.Join(writer.SetComment(strings.Repeat("0", 64)), writer.Close()); err != nil {
		t.Fatal(err)
	}
	unsealed := forged.Bytes()[:forged.Len()-64]
	return fmt.Appendf(unsealed, "%x", sha256.Sum256(unsealed))
}
