package main

import (
	"bytes"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	v1 "github.com/google/go-containerregistry/pkg/v1"
	"github.com/google/go-containerregistry/pkg/v1/empty"
	"github.com/google/go-containerregistry/pkg/v1/layout"
	"github.com/google/go-containerregistry/pkg/v1/mutate"
	"github.com/google/go-containerregistry/pkg/v1/tarball"
	"github.com/google/go-containerregistry/pkg/v1/types"
	"golang.org/x/crypto/x509roots/fallback/bundle"
)

// user is the unprivileged ID that the Dockerfile and the Kubernetes manifests also name.
const user = 65532

// writeImage writes an image that holds the binary, the public root certificates, and folders to write in.
func writeImage(version, platform string) error {
	architecture, ok := strings.CutPrefix(platform, "linux_")
	if !ok {
		return fmt.Errorf("an image is for Linux, not %s", platform)
	}
	layer, err := rootLayer(filepath.Join("dist", platform, "npfval"))
	if err != nil {
		return err
	}
	image, err := mutate.ConfigFile(mutate.ConfigMediaType(mutate.MediaType(empty.Image, types.OCIManifestSchema1), types.OCIConfigJSON), &v1.ConfigFile{
		OS: "linux", Architecture: architecture, Created: v1.Time{Time: packTime}, RootFS: v1.RootFS{Type: "layers"},
		Config: v1.Config{
			Entrypoint: []string{"npfval"}, Cmd: []string{"serve"}, Env: []string{"PATH=/usr/local/bin"},
			User:         fmt.Sprintf("%d:%d", user, user),
			ExposedPorts: map[string]struct{}{"8080/tcp": {}, "9090/tcp": {}},
			Labels:       map[string]string{"org.opencontainers.image.title": "npfval", "org.opencontainers.image.version": version},
		},
	})
	if err != nil {
		return err
	}
	if image, err = mutate.AppendLayers(image, layer); err != nil {
		return err
	}
	// A tag may not hold the plus of a version's build suffix.
	archive, err := packImage(image, strings.ReplaceAll(version, "+", "-"))
	if err != nil {
		return err
	}
	return writeOutput("npfval_"+version+"_"+platform+".oci.tar", archive)
}

func rootLayer(binaryPath string) (v1.Layer, error) {
	binary, err := os.ReadFile(binaryPath)
	if err != nil {
		return nil, err
	}
	var roots []byte
	for root := range bundle.Roots() {
		// PEM cannot say that a root is trusted only in part.
		if root.Constraint == nil {
			roots = append(roots, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: root.Certificate})...)
		}
	}
	files := []file{{name: "data/", mode: 0o755, owner: user}, {name: "tmp/", mode: 0o1777}}
	for _, folder := range []string{"etc/", "etc/ssl/", "etc/ssl/certs/", "usr/", "usr/local/", "usr/local/bin/"} {
		files = append(files, file{name: folder, mode: 0o755})
	}
	packed, err := packTarGzip(append(files,
		file{name: "etc/ssl/certs/ca-certificates.crt", mode: 0o644, content: roots},
		file{name: "usr/local/bin/npfval", mode: 0o755, content: binary}))
	if err != nil {
		return nil, err
	}
	return tarball.LayerFromOpener(func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(packed)), nil }, tarball.WithMediaType(types.OCILayer))
}

// packImage returns an OCI layout as a tar, with the manifest.json that `docker load` looks for.
func packImage(image v1.Image, tag string) ([]byte, error) {
	dir, err := os.MkdirTemp("", "npfval-image")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	path, err := layout.Write(dir, empty.Index)
	if err != nil {
		return nil, err
	}
	names := map[string]string{"org.opencontainers.image.ref.name": tag, "io.containerd.image.name": "docker.io/library/npfval:" + tag}
	if err := path.AppendImage(image, layout.WithAnnotations(names)); err != nil {
		return nil, err
	}
	files, err := readTree(dir, ".", "")
	if err != nil {
		return nil, err
	}
	manifest, err := image.Manifest()
	if err != nil {
		return nil, err
	}
	blob := func(d v1.Descriptor) string { return "blobs/sha256/" + d.Digest.Hex }
	forDocker, err := json.Marshal(tarball.Manifest{{Config: blob(manifest.Config), RepoTags: []string{"npfval:" + tag}, Layers: []string{blob(manifest.Layers[0])}}})
	if err != nil {
		return nil, err
	}
	return packTar(append(files, file{name: "manifest.json", mode: 0o644, content: forDocker}))
}
