package blobs

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"io"
	"slices"

	"gocloud.dev/blob"
	"gocloud.dev/gcerrors"

	"github.com/npfval/npfval/pkg/fault"
)

// Reader reads one blob. What it gives can be trusted only once it has returned io.EOF: a blob that does not
// match its hash ends with a fault of KindDamaged instead.
type Reader struct {
	ref  Ref
	blob *blob.Reader
	hash hash.Hash
	err  error
}

// Open starts reading a blob.
func (s *Store) Open(ctx context.Context, ref Ref) (*Reader, error) {
	content, err := s.bucket.NewReader(ctx, ref.Key, nil)
	if gcerrors.Code(err) == gcerrors.NotFound {
		return nil, Damaged(ref.Key, "is missing")
	}
	if err != nil {
		return nil, failed("read from", err)
	}
	if content.Size() != ref.Size {
		content.Close()
		return nil, Damaged(ref.Key, "does not have the size that was recorded")
	}
	return &Reader{ref: ref, blob: content, hash: sha256.New()}, nil
}

// Read implements io.Reader.
func (r *Reader) Read(buffer []byte) (int, error) {
	if r.err != nil {
		return 0, r.err
	}
	n, err := r.blob.Read(buffer)
	r.hash.Write(buffer[:n])
	switch {
	case !errors.Is(err, io.EOF):
		r.err = failed("read from", err)
	case hex.EncodeToString(r.hash.Sum(nil)) != r.ref.SHA256:
		r.err = Damaged(r.ref.Key, "does not match its SHA-256")
	default:
		r.err = io.EOF
	}
	return n, r.err
}

// Finish reads what is left, closes the blob, and returns nil only if all of it was sound.
func (r *Reader) Finish() error {
	defer r.blob.Close()
	_, err := io.Copy(io.Discard, r)
	return err
}

// Get reads a whole blob and checks it. It uses the room of a buffer, which may be nil.
func (s *Store) Get(ctx context.Context, ref Ref, buffer []byte) ([]byte, error) {
	r, err := s.Open(ctx, ref)
	if err != nil {
		return nil, err
	}
	content := slices.Grow(buffer[:0], int(ref.Size))[:ref.Size]
	_, err = io.ReadFull(r, content)
	if verdict := r.Finish(); verdict != nil {
		return nil, verdict
	}
	return content, failed("read from", err)
}

// Damaged returns the fault for stored data that is not what was written.
func Damaged(key, how string) error {
	return fault.New(fault.KindDamaged, "DAMAGED_BLOB", "the stored blob %s %s", key, how).Fix("restore it from a backup")
}
