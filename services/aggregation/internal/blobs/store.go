// Package blobs keeps files in a folder or an S3 bucket, and checks each against its hash whenever it is read.
package blobs

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"slices"

	"gocloud.dev/blob"
	"gocloud.dev/blob/fileblob"
	_ "gocloud.dev/blob/s3blob" // For s3:// URLs.
	"gocloud.dev/gcerrors"
	"google.golang.org/grpc/status"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/internal/rpcerror"
)

// Ref names a blob and says what it must hold.
type Ref struct {
	Key  string
	Size int64
	// SHA256 is in lower-case hexadecimal.
	SHA256 string
}

// Store is a place for blobs. A blob is written once, under a key that is never used again.
type Store struct {
	bucket *blob.Bucket
	// folder is empty for a bucket.
	folder string
}

// OpenFolder returns a store in a folder, which it creates for its owner's eyes only.
func OpenFolder(folder string) (*Store, error) {
	bucket, err := fileblob.OpenBucket(folder, &fileblob.Options{
		CreateDir: true, DirFileMode: 0o700, NoTempDir: true, Metadata: fileblob.MetadataDontWrite,
	})
	if err != nil {
		return nil, fmt.Errorf("opening the blob folder: %w", err)
	}
	return &Store{bucket: bucket, folder: filepath.Clean(folder)}, nil
}

// OpenURL returns a store in the bucket that an s3:// URL names. The URL's path, if it has one, is put before every key.
func OpenURL(ctx context.Context, address string) (*Store, error) {
	parsed, err := url.Parse(address)
	if err != nil || parsed.Scheme != "s3" || parsed.Host == "" || parsed.User != nil {
		return nil, fault.Invalid("INVALID_BLOB_URL", "is not the URL of a bucket").Field("--blob-url", "").
			Fix("write s3://BUCKET?region=REGION, and give the keys in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY")
	}
	bucket, err := blob.OpenBucket(ctx, address)
	if err != nil {
		return nil, fmt.Errorf("opening the bucket: %w", err)
	}
	if prefix := parsed.JoinPath("/").Path; len(prefix) > 1 {
		bucket = blob.PrefixedBucket(bucket, prefix[1:])
	}
	return &Store{bucket: bucket}, nil
}

// Ping returns why the store cannot be reached, or nil.
func (s *Store) Ping(ctx context.Context) error {
	if s.folder != "" {
		_, err := os.Stat(s.folder)
		return failed("reach", err)
	}
	_, _, err := s.bucket.ListPage(ctx, blob.FirstPageToken, 1, nil)
	return failed("reach", err)
}

// Prune deletes every blob under prefix, which ends in a slash, but those to keep. Half-written files go too.
func (s *Store) Prune(ctx context.Context, prefix string, keep map[string]bool) error {
	list := s.bucket.List(&blob.ListOptions{Prefix: prefix})
	for {
		object, err := list.Next(ctx)
		if errors.Is(err, io.EOF) {
			s.removeEmptyFolders(prefix)
			return nil
		}
		if err != nil {
			return failed("list", err)
		}
		if keep[object.Key] {
			continue
		}
		if err := s.bucket.Delete(ctx, object.Key); err != nil && gcerrors.Code(err) != gcerrors.NotFound {
			return failed("delete from", err)
		}
	}
}

func (s *Store) removeEmptyFolders(prefix string) {
	if s.folder == "" {
		return
	}
	var folders []string
	_ = filepath.WalkDir(filepath.Join(s.folder, prefix), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() {
			folders = append(folders, path)
		}
		return err
	})
	for _, folder := range slices.Backward(folders) {
		_ = os.Remove(folder) // It fails, as it should, on a folder that is not empty.
	}
}

// Close releases the store.
func (s *Store) Close() error { return s.bucket.Close() }

// Error is a failure of the store itself, such as a full disk. Trying again later may cure it.
type Error struct {
	action string
	cause  error
}

func (e *Error) Error() string { return "cannot " + e.action + " the blob store: " + e.cause.Error() }
func (e *Error) Unwrap() error { return e.cause }

// GRPCStatus gives the error the code that tells a caller to try again.
func (e *Error) GRPCStatus() *status.Status { return rpcerror.Outage(e) }

func failed(action string, cause error) error {
	if cause == nil {
		return nil
	}
	// The system's own words say it best, and callers have no use for the server's paths.
	if pathError, ok := errors.AsType[*fs.PathError](cause); ok {
		cause = pathError.Err
	}
	return &Error{action: action, cause: cause}
}
