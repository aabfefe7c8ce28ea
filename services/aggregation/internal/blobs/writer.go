package blobs

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"os"
	"path"
	"path/filepath"
	"runtime"

	"gocloud.dev/blob"
	"golang.org/x/sync/errgroup"
)

// flushEvery keeps the disk busy while a large file arrives, so that Commit has little left to wait for.
const flushEvery = 64 << 20

// Writer writes one blob. The blob exists only once Commit has succeeded.
type Writer struct {
	store  *Store
	ref    Ref
	blob   *blob.Writer
	cancel context.CancelFunc
	hash   hash.Hash
	// file is nil in a bucket.
	file *os.File
	// flushes runs at most one flush at a time, and keeps a failure, which the system reports only once.
	flushes errgroup.Group
	flushed int64
}

// Create starts a blob. The caller must end it with Commit or Abort.
func (s *Store) Create(ctx context.Context, key string) (*Writer, error) {
	ctx, cancel := context.WithCancel(ctx)
	w := &Writer{store: s, ref: Ref{Key: key}, cancel: cancel, hash: sha256.New()}
	w.flushes.SetLimit(1)
	var err error
	w.blob, err = s.bucket.NewWriter(ctx, key, &blob.WriterOptions{
		ContentType:    "application/octet-stream",
		MaxConcurrency: 2,
		BeforeWrite: func(as func(any) bool) error {
			as(&w.file)
			return nil
		},
	})
	if err != nil {
		cancel()
		return nil, failed("write to", err)
	}
	return w, nil
}

// Write implements io.Writer.
func (w *Writer) Write(content []byte) (int, error) {
	n, err := w.blob.Write(content)
	w.hash.Write(content[:n])
	w.ref.Size += int64(n)
	if w.file != nil && w.ref.Size-w.flushed > flushEvery && w.flushes.TryGo(w.file.Sync) {
		w.flushed = w.ref.Size
	}
	return n, failed("write to", err)
}

// Digest returns the size and the SHA-256 of what has been written.
func (w *Writer) Digest() (int64, string) { return w.ref.Size, hex.EncodeToString(w.hash.Sum(nil)) }

// Commit ends the blob. When it returns, the blob would survive a loss of power.
func (w *Writer) Commit() (Ref, error) {
	defer w.Abort()
	if w.file != nil {
		if err := cmp.Or(w.flushes.Wait(), w.file.Sync()); err != nil {
			return Ref{}, failed("write to", err)
		}
	}
	open := w.blob
	w.blob = nil
	if err := open.Close(); err != nil {
		return Ref{}, failed("write to", err)
	}
	_, w.ref.SHA256 = w.Digest()
	return w.ref, failed("write to", w.store.syncFolders(w.ref.Key))
}

// Abort drops a blob that has not been committed. After Commit it does nothing.
func (w *Writer) Abort() {
	w.cancel()
	if w.blob != nil {
		_ = w.blob.Close() // It reports the cancellation.
		w.blob = nil
	}
}

// syncFolders makes the names on the way to a new file durable. Windows has no such call, and needs none.
func (s *Store) syncFolders(key string) error {
	if s.folder == "" || runtime.GOOS == "windows" {
		return nil
	}
	for key != "." {
		key = path.Dir(key)
		folder, err := os.Open(filepath.Join(s.folder, key))
		if err != nil {
			return err
		}
		if err := errors.Join(folder.Sync(), folder.Close()); err != nil {
			return err
		}
	}
	return nil
}

// Put writes a whole blob.
func (s *Store) Put(ctx context.Context, key string, content []byte) (Ref, error) {
	w, err := s.Create(ctx, key)
	if err != nil {
		return Ref{}, err
	}
	defer w.Abort()
	if _, err := w.Write(content); err != nil {
		return Ref{}, err
	}
	return w.Commit()
}
