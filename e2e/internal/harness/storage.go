package harness

import (
	"context"
	"crypto/rand"
	"net/http/httptest"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
)

// Postgres returns the URL of a new, empty database on the server in NPFVAL_TEST_POSTGRES, or skips the test.
func Postgres(tb testing.TB) string {
	tb.Helper()
	server := os.Getenv("NPFVAL_TEST_POSTGRES")
	address, err := url.Parse(server)
	if server == "" {
		tb.Skip("NPFVAL_TEST_POSTGRES is not set")
	} else if err != nil {
		tb.Fatal("NPFVAL_TEST_POSTGRES is not a URL")
	}
	admin, err := pgx.Connect(tb.Context(), server)
	if err != nil {
		tb.Fatal(err)
	}
	name := "npfval_e2e_" + strings.ToLower(rand.Text())
	tb.Cleanup(func() {
		defer admin.Close(context.Background())
		if _, err := admin.Exec(context.Background(), "DROP DATABASE IF EXISTS "+name+" WITH (FORCE)"); err != nil {
			tb.Error(err)
		}
	})
	if _, err := admin.Exec(tb.Context(), "CREATE DATABASE "+name); err != nil {
		tb.Fatal(err)
	}
	address.Path = "/" + name
	return address.String()
}

// S3Key is both the access key and the secret key to give a client of S3. Static keys keep it from looking for others.
const S3Key = "made-up"

// S3 starts an S3 server on loopback, and returns the --blob-url of an empty bucket on it.
func S3(tb testing.TB) string {
	tb.Helper()
	buckets := s3mem.New()
	if err := buckets.CreateBucket("npfval"); err != nil {
		tb.Fatal(err)
	}
	server := httptest.NewServer(gofakes3.New(buckets).Server())
	tb.Cleanup(server.Close)
	return "s3://npfval?region=us-east-1&use_path_style=true&endpoint=" + url.QueryEscape(server.URL)
}
