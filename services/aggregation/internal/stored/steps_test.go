package stored

import (
	"bytes"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/services/aggregation/internal/blobs"
	"github.com/npfval/npfval/services/aggregation/internal/catalog"
	"github.com/npfval/npfval/services/aggregation/internal/jobs"
	"github.com/npfval/npfval/services/aggregation/internal/run"
	"github.com/npfval/npfval/services/aggregation/internal/workers"
	"github.com/npfval/npfval/services/internal/database"
	"github.com/npfval/npfval/services/internal/database/databasetest"
)

// openRunning returns a service that works no jobs, its blob folder, and a valuation that waits for two shards.
func openRunning(t *testing.T, location string) (s *Service, folder, name string) {
	t.Helper()
	folder, name = t.TempDir(), catalog.Valuations.NewName()
	store, storeErr := blobs.OpenFolder(folder)
	db, dbErr := database.Open(t.Context(), location)
	pool, poolErr := workers.New(workers.Config{Local: &grpc.ClientConn{}})
	if err := errors.Join(storeErr, dbErr, poolErr); err != nil {
		t.Fatal(err)
	}
	s, err := Open(t.Context(), Config{DB: db, Blobs: store, Pool: pool, Jobs: jobs.Config{Attempts: 1, Lease: time.Minute}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	if err := s.catalog.Change(t.Context(), func(tx catalog.Tx) error {
		portfolio := &aggregationv1.Portfolio{Name: catalog.Portfolios.NewName()}
		_, portfolioErr := tx.AddOnce(t.Context(), catalog.Portfolios, "", portfolio)
		_, err := tx.AddValuation(t.Context(), &aggregationv1.Valuation{
			Name: name, Portfolio: portfolio.GetName(), State: running, Progress: &aggregationv1.ValuationProgress{Shards: 2},
		}, "")
		return errors.Join(portfolioErr, err)
	}); err != nil {
		t.Fatal(err)
	}
	return s, folder, name
}

var tenContracts = &run.Projected{Totals: &projectionv1.ProjectionTotals{Contracts: 10}}

func resultBlobs(folder string) []string {
	found, _ := filepath.Glob(filepath.Join(folder, "valuations", "*", "*", "*"))
	return found
}

func TestAShardsResultCountsOnceHoweverOftenItComes(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		s, folder, name := openRunning(t, location)
		var attempts errgroup.Group
		for attempt := range 12 {
			attempts.Go(func() error { return s.keepResults(t.Context(), name, attempt%2, tenContracts) })
		}
		if err := attempts.Wait(); err != nil {
			t.Fatal(err)
		}
		v, err := s.valuation(t.Context(), name)
		if p := v.GetProgress(); err != nil || p.GetShardsValued() != 2 || p.GetContractsValued() != 20 {
			t.Errorf("got %v, %v", p, err)
		}
		var conclusions int
		if err := s.config.DB.SQL.QueryRow("SELECT count(*) FROM river_job WHERE queue = 'conclude'").Scan(&conclusions); err != nil || conclusions != 1 {
			t.Errorf("%d jobs conclude it: %v", conclusions, err)
		}
		if left := resultBlobs(folder); len(left) != 4 {
			t.Errorf("the blobs are %q", left)
		}
	})
}

func TestAResultThatComesAfterTheEndIsDropped(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		s, folder, name := openRunning(t, location)
		want, err := s.CancelValuation(t.Context(), &aggregationv1.CancelValuationRequest{Name: name})
		if err := errors.Join(err, s.keepResults(t.Context(), name, 0, tenContracts), s.fail(t.Context(), name, io.EOF)); err != nil {
			t.Fatal(err)
		}
		if got, err := s.valuation(t.Context(), name); err != nil || !proto.Equal(got, want) || len(resultBlobs(folder)) > 0 {
			t.Errorf("got %v, %v and the blobs %q", got, err, resultBlobs(folder))
		}
	})
}

func TestTheIndexNamesOnlyTheShardsOfAContract(t *testing.T) {
	var index bytes.Buffer
	for _, ids := range [][]string{{"a", "bb"}, {"c"}, {"bb", "bb", "d"}} {
		shard := &aggregationv1.Shard{}
		for _, id := range ids {
			shard.Parts = append(shard.Parts, &aggregationv1.ShardPart{
				RowSteps: []int64{1}, ContractIds: &aggregationv1.PackedStrings{Text: []byte(id), Lengths: []uint32{uint32(len(id))}},
			})
		}
		if err := writeIndex(&index, shard); err != nil {
			t.Fatal(err)
		}
	}
	for id, want := range map[string][]int{"a": {0}, "bb": {0, 2}, "d": {2}, "b": nil} {
		if got, err := searchIndex(bytes.NewReader(index.Bytes()), id); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, %v", id, got, err)
		}
	}
}
