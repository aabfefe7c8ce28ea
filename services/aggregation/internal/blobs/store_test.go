package blobs

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/npfval/npfval/pkg/fault"
)

func openFolder(t *testing.T) (*Store, string) {
	t.Helper()
	folder := filepath.Join(t.TempDir(), "blobs")
	store, err := OpenFolder(folder)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { store.Close() })
	return store, folder
}

func put(t *testing.T, store *Store, key, content string) Ref {
	t.Helper()
	ref, err := store.Put(t.Context(), key, []byte(content))
	if err != nil {
		t.Fatal(err)
	}
	return ref
}

func TestEveryKindOfDamageIsFound(t *testing.T) {
	store, folder := openFolder(t)
	ref := put(t, store, "a/b", "abc")
	if want := "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"; ref.SHA256 != want || ref.Size != 3 {
		t.Errorf("got %+v", ref)
	}
	if content, err := store.Get(t.Context(), ref, nil); string(content) != "abc" || err != nil {
		t.Errorf("got %q, %v", content, err)
	}
	file := filepath.Join(folder, "a", "b")
	for name, damage := range map[string]func() error{
		"changed": func() error { return os.WriteFile(file, []byte("abd"), 0o600) },
		"shorter": func() error { return os.WriteFile(file, []byte("ab"), 0o600) },
		"longer":  func() error { return os.WriteFile(file, []byte("abcd"), 0o600) },
		"missing": func() error { return errors.Join(os.WriteFile(file, nil, 0o600), os.Remove(file)) },
	} {
		if err := damage(); err != nil {
			t.Fatal(err)
		}
		content, err := store.Get(t.Context(), ref, nil)
		if faults := fault.All(err); content != nil || len(faults) != 1 || faults[0].Kind != fault.KindDamaged {
			t.Errorf("%s: got %q, %v", name, content, err)
		}
	}
}

func TestPruneKeepsWhatIsNamedAndWhatIsElsewhere(t *testing.T) {
	store, folder := openFolder(t)
	for _, key := range []string{"runs/1/kept/a", "runs/1/lost/a", "runs/10/a"} {
		put(t, store, key, "x")
	}
	// One writer gives up, and the process of another dies.
	for key, end := range map[string]func(*Writer){"runs/2/a": (*Writer).Abort, "runs/1/kept/b": func(w *Writer) { w.file.Close() }} {
		w, err := store.Create(t.Context(), key)
		if err != nil {
			t.Fatal(err)
		}
		end(w)
	}
	if err := store.Prune(t.Context(), "runs/1/", map[string]bool{"runs/1/kept/a": true}); err != nil {
		t.Fatal(err)
	}
	var left []string
	if err := fs.WalkDir(os.DirFS(folder), "runs", func(path string, _ fs.DirEntry, err error) error {
		left = append(left, path)
		return err
	}); err != nil {
		t.Fatal(err)
	}
	if want := "runs runs/1 runs/1/kept runs/1/kept/a runs/10 runs/10/a runs/2"; strings.Join(left, " ") != want {
		t.Errorf("left %q", left)
	}
}

func TestABadURLIsRefusedWithoutBeingQuoted(t *testing.T) {
	for _, address := range []string{"secret", "file:///secret", "s3://key:secret@bucket", "s3:///secret"} {
		if _, err := OpenURL(t.Context(), address); len(fault.All(err)) != 1 || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s: got %v", address, err)
		}
	}
}
