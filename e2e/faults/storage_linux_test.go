package faults

import (
	"bytes"
	"fmt"
	"net"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/unix" // keep

	"github.com/npfval/npfval/e2e/internal/cluster"
	"github.com/npfval/npfval/e2e/internal/harness"
)

func TestAnUploadIsCutOff(t *testing.T) {
	t.Parallel()
	r := newRig(t, 0)
	server := harness.Serve(t, "--data-dir", r.dataDir)
	r.aggregators = append(r.aggregators, server)
	register := harness.Read(t, cluster.Generate(t, 30_000).Register()) // Its half is more than the gateway passes on at once.
	// What arrives is a sound register, ending at the end of a row: only the transport can tell that it is not the whole.
	half := register[:bytes.LastIndexByte(register[:len(register)/2], '\n')+1]

	for name, start := range map[string]string{
		"with a length": fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(register), half),
		"in chunks":     fmt.Sprintf("Transfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n", len(half), half),
		"in a form": fmt.Sprintf("Content-Type: multipart/form-data; boundary=b\r\nContent-Length: %d\r\n\r\n"+
			"--b\r\nContent-Disposition: form-data; name=contracts; filename=a.csv\r\n\r\n%s", len(register), half),
	} {
		conn, err := net.Dial("tcp", server.HTTPAddr)
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprintf(conn, "POST /v1/portfolios:upload HTTP/1.1\r\nHost: %s\r\n%s", server.HTTPAddr, start)
		harness.Eventually(t, "the upload "+name+" to be under way", func() bool { return len(r.blobs()) > 0 })
		conn.Close()
		r.expectBlobs("", 0)
		r.expectNoPortfolio()
	}
}

// limitFileSize makes every write of a process past the given offset fail, as on a full disk.
func limitFileSize(t *testing.T, server *harness.Server, size uint64) {
	t.Helper()
	if err := unix.Prlimit(server.PID(), unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: size, Max: unix.RLIM_INFINITY}, nil); err != nil {
		t.Fatal(err)
	}
}

func TestTheDiskIsFull(t *testing.T) {
	t.Parallel()
	r := newRig(t, 1)
	aggregator := r.addAggregator()
	// There is room for the database's writes, but not for the register.
	large := cluster.Generate(t, 30_000)
	limitFileSize(t, aggregator, uint64(len(harness.Read(t, large.Register())))-1000)
	result := harness.Run(t, large.Value(r.server())...)
	if result.ExitCode != 1 || !strings.Contains(result.Stderr, "cannot write to the blob store: file too large") {
		t.Errorf("the upload gave %+v", result)
	}
	r.expectNoPortfolio()

	// Then, in mid-run, there is no room for anything, until an operator makes some.
	limitFileSize(t, aggregator, unix.RLIM_INFINITY)
	name, _ := r.startAndHold()
	limitFileSize(t, aggregator, 100)
	r.openGates()
	harness.Eventually(t, "jobs to fail", func() bool { return strings.Contains(aggregator.Log(), "a job failed") })
	limitFileSize(t, aggregator, unix.RLIM_INFINITY)
	r.expectSuccess(name)
}

func TestTheBucketStaysFull(t *testing.T) {
	t.Parallel()
	r := newRig(t, 1)
	bucket := cluster.StartBucket(t)
	r.blobs = bucket.Keys
	r.addAggregator("--blob-url", bucket.URL, "--job-attempts", "2")
	name, _ := r.startAndHold()
	bucket.Full.Store(true)
	r.openGates()
	r.expectFailure(name, "cannot write to the blob store")
}

// damage changes one bit of the one blob that holds a part of this name. Twice undoes it.
func (r *rig) damage(part string) {
	r.t.Helper()
	keys := slices.DeleteFunc(r.blobs(), func(key string) bool { return path.Base(key) != part })
	if len(keys) != 1 {
		r.t.Fatalf("the blobs %s: %q", part, keys)
	}
	file := filepath.Join(r.dataDir, "blobs", keys[0])
	content := harness.Read(r.t, file)
	content[len(content)/2] ^= 1
	harness.Write(r.t, file, content)
}

func TestABlobIsDamaged(t *testing.T) {
	t.Parallel()
	const reported = "does not match its SHA-256"
	r := newRig(t, 1)
	r.addAggregator()
	name, progress := r.startAndHold()
	// Only a few shards are in memory, and the others are read when the gate opens.
	for shard := range progress.GetShards() {
		r.damage(fmt.Sprintf("shard-%d", shard))
	}
	r.openGates()
	r.expectFailure(name, reported)

	r.damage("file-0")
	r.expectFailure(r.start(), reported)
	r.damage("file-0")

	name = r.start()
	r.expectSuccess(name)
	output := filepath.Join(t.TempDir(), "output")
	for part, command := range map[string][]string{
		"outcome":  {"value", "--attach", name},
		"values-7": {"runs", "download", name, "contracts.csv", "--output", output},
		"index":    {"runs", "explain", name, "1"},
		"file-0":   {"runs", "export", name, "--output", output},
	} {
		r.damage(part)
		result := harness.Run(t, append(command, r.server())...)
		if result.ExitCode != 1 || !strings.Contains(result.Stderr, reported) || result.Stdout != "" || len(cluster.Files(filepath.Dir(output))) > 0 {
			t.Errorf("with %s damaged, %v gave %+v", part, command, result)
		}
		r.damage(part)
	}
}
