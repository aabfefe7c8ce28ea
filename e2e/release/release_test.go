// Package release tests what users get: the archives, the image, `go install`, completion and the manual's commands.
package release

import (
	"archive/tar"
	"archive/zip"
	"crypto/sha256"
	"debug/buildinfo"
	"debug/elf"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-containerregistry/pkg/v1/layout"
	"github.com/google/go-containerregistry/pkg/v1/mutate"
	"github.com/google/go-containerregistry/pkg/v1/tarball"
	"github.com/google/go-containerregistry/pkg/v1/validate"

	"github.com/npfval/npfval/e2e/internal/harness"
)

const (
	version = "v0.0.1-test"
	host    = runtime.GOOS + "_" + runtime.GOARCH
	module  = "github.com/npfval/npfval"
)

func needsRelease(t *testing.T) {
	t.Helper()
	if os.Getenv("NPFVAL_TEST_RELEASE") == "" {
		t.Skip("NPFVAL_TEST_RELEASE is not set; a release build takes minutes")
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func run(t *testing.T, program string, args ...string) string {
	t.Helper()
	return strings.TrimSpace(harness.Command{Program: program, Args: args}.MustRun(t).Stdout)
}

// build runs a target and returns the files that it made, which are removed after the test.
func build(t *testing.T, target string, variables ...string) (made []string) {
	t.Helper()
	for line := range strings.Lines(run(t, "make", append([]string{"--silent", target, "VERSION=" + version}, variables...)...)) {
		path := harness.Root(t, strings.TrimSpace(line))
		made = append(made, path)
		t.Cleanup(func() { os.Remove(path) })
	}
	return made
}

// valuesItsExample runs a binary far from the checkout.
func valuesItsExample(t *testing.T, binary string) {
	t.Helper()
	elsewhere := t.TempDir()
	got := harness.Command{Program: binary, Args: []string{"example", "--format", "json"}, Dir: elsewhere, Env: []string{"HOME=" + elsewhere}}.MustRun(t).Total(t)
	if want := harness.ExampleTotal(t); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got := run(t, binary, "--version"); !strings.HasSuffix(got, " "+version) {
		t.Errorf("got %s", got)
	}
}

func isStatic(t *testing.T, binary, platform string) {
	t.Helper()
	info, err := buildinfo.ReadFile(binary)
	check(t, err)
	system, architecture, _ := strings.Cut(platform, "_")
	for key, value := range map[string]string{"GOOS": system, "GOARCH": architecture, "CGO_ENABLED": "0"} {
		if !slices.Contains(info.Settings, debug.BuildSetting{Key: key, Value: value}) {
			t.Errorf("%s was not built with %s=%s", binary, key, value)
		}
	}
	if system == "linux" {
		file, err := elf.Open(binary)
		check(t, err)
		defer file.Close()
		if file.Section(".interp") != nil {
			t.Errorf("%s needs a dynamic linker", binary)
		}
	}
}

// TestArchives builds the host's platform, or those in the variable PLATFORMS.
func TestArchives(t *testing.T) {
	needsRelease(t)
	platforms := strings.Fields(os.Getenv("PLATFORMS"))
	if len(platforms) == 0 {
		platforms = []string{host}
	}
	made := build(t, "dist", "PLATFORMS="+strings.Join(platforms, " "))
	checksums := string(harness.Read(t, made[len(platforms)]))
	for i, platform := range platforms {
		archive, unpacked := made[i], t.TempDir()
		if line := fmt.Sprintf("%x  %s\n", sha256.Sum256(harness.Read(t, archive)), filepath.Base(archive)); !strings.Contains(checksums, line) {
			t.Errorf("no %s in\n%s", line, checksums)
		}
		folder := filepath.Join(unpacked, "npfval_"+version+"_"+platform)
		binary := filepath.Join(folder, "npfval")
		if strings.HasPrefix(platform, "windows_") {
			files, err := zip.OpenReader(archive)
			check(t, err)
			check(t, errors.Join(os.CopyFS(unpacked, files), files.Close()))
			binary += ".exe"
		} else {
			run(t, "tar", "-xzf", archive, "-C", unpacked)
		}
		harness.Read(t, filepath.Join(folder, harness.ExampleContracts))
		isStatic(t, binary, platform)
		if platform == host {
			valuesItsExample(t, binary)
		}
	}
}

func TestImage(t *testing.T) {
	needsRelease(t)
	archive, unpacked, root := build(t, "image")[0], t.TempDir(), t.TempDir()
	run(t, "tar", "-xf", archive, "-C", unpacked)
	index, err := layout.ImageIndexFromPath(unpacked)
	check(t, err)
	check(t, validate.Index(index))
	// This reads the archive as `docker load` does.
	image, err := tarball.ImageFromPath(archive, nil)
	check(t, err)
	file, err := image.ConfigFile()
	check(t, err)
	config := file.Config
	dockerfile := string(harness.Read(t, harness.Root(t, "Dockerfile")))
	for _, line := range []string{"USER " + config.User, "ENV " + config.Env[0], fmt.Sprintf("ENTRYPOINT %q", config.Entrypoint), fmt.Sprintf("CMD %q", config.Cmd)} {
		if !strings.Contains(dockerfile, line+"\n") {
			t.Errorf("the Dockerfile differs from the image: it has no %s", line)
		}
	}

	files := mutate.Extract(image)
	defer files.Close()
	for entries := tar.NewReader(files); ; {
		header, err := entries.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		check(t, err)
		path := filepath.Join(root, header.Name)
		if header.Typeflag == tar.TypeDir {
			check(t, os.MkdirAll(path, 0o755))
			continue
		}
		content, err := io.ReadAll(entries)
		check(t, errors.Join(err, os.WriteFile(path, content, header.FileInfo().Mode())))
	}
	if roots := harness.Read(t, filepath.Join(root, "etc/ssl/certs/ca-certificates.crt")); strings.Count(string(roots), "BEGIN CERTIFICATE") < 50 {
		t.Error("the image has too few root certificates to reach S3 or an issuer")
	}
	binary := filepath.Join(root, strings.TrimPrefix(config.Env[0], "PATH="), config.Entrypoint[0])
	isStatic(t, binary, "linux_"+runtime.GOARCH)
	if runtime.GOOS != "linux" {
		return
	}
	valuesItsExample(t, binary)
	s := harness.Command{Program: binary, Args: config.Cmd, Dir: root, Env: []string{"NPFVAL_DATA_DIR=" + filepath.Join(root, "data")}}.Start(t)
	if got := s.Get("/readyz"); got.Status != http.StatusOK || s.Stop() != 0 {
		t.Errorf("the image's own command: got %d, and the exit status %d", got.Status, s.Wait())
	}
}

// TestGoInstall installs the last commit from a git URL on this machine, into an empty module cache.
func TestGoInstall(t *testing.T) {
	needsRelease(t)
	repository, gopath := t.TempDir(), t.TempDir()
	run(t, "git", "init", "--quiet", "--bare", repository)
	run(t, "git", "-C", repository, "fetch", "--quiet", "--update-shallow", harness.Root(t), "HEAD:refs/tags/"+version)
	harness.Command{Program: "go", Args: []string{"mod", "download"}, Env: []string{"GOWORK=off"}}.MustRun(t)
	harness.Command{
		// The flags of a release build let it use that build's compiled packages.
		Program: "go", Args: []string{"install", "-trimpath", "-modcacherw", module + "/services/cmd/npfval@" + version}, Dir: gopath,
		Env: []string{
			"CGO_ENABLED=0", "GOPATH=" + gopath, "GOBIN=" + gopath, "GOMODCACHE=" + filepath.Join(gopath, "modules"), "GOPRIVATE=" + module, "GOSUMDB=off",
			"GOPROXY=file://" + filepath.Join(run(t, "go", "env", "GOMODCACHE"), "cache", "download"),
			"GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=url.file://" + repository + ".insteadOf", "GIT_CONFIG_VALUE_0=https://" + module,
		},
	}.MustRun(t)
	valuesItsExample(t, filepath.Join(gopath, "npfval"))
}
