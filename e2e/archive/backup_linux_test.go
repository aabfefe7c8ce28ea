package archive

import (
	"os"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/e2e/internal/cluster"
	"github.com/npfval/npfval/e2e/internal/harness"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

// These follow the steps in docs/runs.md. A valuation made after the backup shows that the restored copy is in use.

func TestBackupAndRestoreOfADataFolder(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	server := harness.Serve(t, "--data-dir", dir)
	place := "--server=" + server.GRPCAddr
	server.ImportExampleCurve()
	total := harness.MustRun(t, harness.ValueExample(place)...).Total(t)
	before := newest(t, place)
	server.Stop()
	backup := copyFolder(t, dir)

	server.Restart()
	harness.MustRun(t, harness.ValueExample(place)...)
	server.Kill()
	if err := os.RemoveAll(dir); err != nil {
		t.Fatal(err)
	}
	server.Restart("--data-dir", backup)
	expectRestored(t, place, before, total)
}

func TestBackupAndRestoreOfPostgreSQLAndABucket(t *testing.T) {
	t.Parallel()
	postgres, bucket, spare := cluster.StartPostgres(t), cluster.StartBucket(t), cluster.StartBucket(t)
	server := harness.Command{
		Args: []string{"serve", "--database-url", postgres.URL("postgres"), "--blob-url", bucket.URL}, Env: cluster.BucketKeys,
	}.Start(t)
	place := "--server=" + server.GRPCAddr
	server.ImportExampleCurve()
	total := harness.MustRun(t, harness.ValueExample(place)...).Total(t)
	before := newest(t, place)

	// The database first and the blobs after it, while the server goes on working.
	postgres.Run("pg_dump", "--format", "custom", "--file", "npfval.dump", "postgres")
	harness.MustRun(t, harness.ValueExample(place)...)
	bucket.CopyTo(t, spare)

	server.Kill()
	postgres.Run("createdb", "restored")
	postgres.Run("pg_restore", "--exit-on-error", "--dbname", "restored", "npfval.dump")
	server.Restart("--database-url", postgres.URL("restored"), "--blob-url", spare.URL)
	expectRestored(t, place, before, total)
}

func expectRestored(t *testing.T, place string, before *aggregationv1.Valuation, total string) {
	t.Helper()
	if v := newest(t, place); !proto.Equal(v, before) {
		t.Fatalf("the newest valuation is %v", v)
	}
	expectVerified(t, export(t, before.GetName(), place), total)
	if got := harness.MustRun(t, harness.ValueExample(place)...).Total(t); got != total {
		t.Errorf("a new valuation gives %s", got)
	}
}
