package auth

import (
	"bytes"
	"errors"
	"io/fs"
	"log/slog"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/npfval/npfval/pkg/fault"
)

const reloadInterval = time.Second

// reloading is a value parsed from a few small files, which are read again when the value is used and is over a second old.
// Contents are compared, not times, since Kubernetes swaps a mounted secret by a symbolic link.
// While the files do not parse, as between the writes of a certificate and its key, the last good value stays.
type reloading[T any] struct {
	paths []string
	parse func(contents [][]byte) (*T, error)

	value atomic.Pointer[T]
	stale atomic.Bool

	mutex    sync.Mutex
	contents [][]byte
}

func newReloading[T any](parse func(contents [][]byte) (*T, error), paths ...string) (*reloading[T], error) {
	r := &reloading[T]{paths: paths, parse: parse}
	return r, r.reload()
}

func (r *reloading[T]) get() *T {
	if r.stale.Load() {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		if r.stale.Load() {
			if err := r.reload(); err != nil {
				slog.Error("a changed file is unusable, so its last good content stays in force", "files", r.paths, "error", err.Error())
			}
		}
	}
	return r.value.Load()
}

func (r *reloading[T]) reload() error {
	defer func() {
		r.stale.Store(false)
		time.AfterFunc(reloadInterval, func() { r.stale.Store(true) })
	}()
	contents := make([][]byte, len(r.paths))
	for i, path := range r.paths {
		var err error
		if contents[i], err = os.ReadFile(path); err != nil {
			if pathError, ok := errors.AsType[*fs.PathError](err); ok {
				err = pathError.Err
			}
			return fault.Invalid("UNREADABLE_FILE", "cannot be read: %v", err).At(fault.Place{File: path}).Fix("check the path")
		}
	}
	if slices.EqualFunc(contents, r.contents, bytes.Equal) {
		return nil
	}
	r.contents = contents
	value, err := r.parse(contents)
	if err == nil {
		r.value.Store(value)
	}
	return err
}
