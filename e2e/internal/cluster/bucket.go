package cluster

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync/atomic"
	"testing"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"

	"github.com/npfval/npfval/e2e/internal/harness"
)

// Bucket is an S3 bucket on loopback that can be filled up.
type Bucket struct {
	// URL is the value of --blob-url.
	URL string
	// Full makes every write fail.
	Full atomic.Bool

	backend *s3mem.Backend
}

const bucketName = "npfval"

// BucketKeys are the variables that a process needs for a Bucket.
var BucketKeys = []string{"AWS_ACCESS_KEY_ID=" + harness.S3Key, "AWS_SECRET_ACCESS_KEY=" + harness.S3Key, "AWS_EC2_METADATA_DISABLED=true"}

// StartBucket returns an empty bucket.
func StartBucket(tb testing.TB) *Bucket {
	tb.Helper()
	b := &Bucket{backend: s3mem.New()}
	if err := b.backend.CreateBucket(bucketName); err != nil {
		tb.Fatal(err)
	}
	s3 := gofakes3.New(b.backend).Server()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPut && b.Full.Load() {
			_, _ = io.Copy(io.Discard, r.Body)
			http.Error(w, "<Error><Code>StorageFull</Code><Message>no space left</Message></Error>", http.StatusInsufficientStorage)
			return
		}
		s3.ServeHTTP(w, r)
	}))
	tb.Cleanup(server.Close)
	b.URL = "s3://" + bucketName + "?region=us-east-1&use_path_style=true&endpoint=" + url.QueryEscape(server.URL)
	return b
}

// Keys lists the bucket.
func (b *Bucket) Keys() (keys []string) {
	list, _ := b.backend.ListBucket(bucketName, nil, gofakes3.ListBucketPage{}) // The bucket exists.
	for _, object := range list.Contents {
		keys = append(keys, object.Key)
	}
	return keys
}

// CopyTo copies every object into another bucket.
func (b *Bucket) CopyTo(tb testing.TB, other *Bucket) {
	tb.Helper()
	for _, key := range b.Keys() {
		object, err := b.backend.GetObject(bucketName, key, nil)
		if err == nil {
			_, err = other.backend.PutObject(bucketName, key, object.Metadata, object.Contents, object.Size, nil)
		}
		if err != nil {
			tb.Fatal(err)
		}
	}
}
