package aggregation

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"time"

	"github.com/npfval/npfval/pkg/fault"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/aggregation/internal/blobs"
	"github.com/npfval/npfval/services/aggregation/internal/jobs"
	"github.com/npfval/npfval/services/aggregation/internal/stored"
	"github.com/npfval/npfval/services/aggregation/internal/workers"
	"github.com/npfval/npfval/services/internal/database"
	"github.com/npfval/npfval/services/internal/server"
)

// The defaults of StorageConfig.
const (
	// DefaultRetentionYears is the period of 836-P item 1.
	DefaultRetentionYears = 5
	DefaultJobAttempts    = 10
	DefaultJobLease       = 10 * time.Second
)

// StorageConfig says where portfolios, bases and valuations are kept. With its zero value, none are.
type StorageConfig struct {
	// DataDir holds the SQLite database and the blobs, as far as the next two do not put them elsewhere.
	DataDir string
	// DatabaseURL is a postgres:// URL.
	DatabaseURL string
	// BlobURL is an s3:// URL.
	BlobURL string

	// RetentionYears is how long a valuation that succeeds from now on is safe from deletion. Nil means the default.
	RetentionYears *int
	// JobAttempts bounds the attempts at each step of a valuation. Zero means the default.
	JobAttempts int
	// JobLease is how long after a replica's death its jobs go to another. Zero means the default.
	JobLease time.Duration
	// OnDemand works no jobs until a valuation is watched, so that a command which only reads takes none from a server.
	OnDemand bool
}

func openStorage(ctx context.Context, config StorageConfig, curves curvev1.CurveServiceClient, pool *workers.Pool) (server.Role, error) {
	if config.DataDir == "" {
		switch {
		case config.DatabaseURL == "" && config.BlobURL == "":
			return stored.Off{}, nil
		case config.DatabaseURL == "" || config.BlobURL == "":
			return nil, fault.Invalid("INCOMPLETE_STORAGE", "stored valuations need both a database and a place for their files").
				Fix("give --database-url and --blob-url together, or --data-dir in place of either")
		}
	}
	settings := stored.Config{
		Jobs:           jobs.Config{Attempts: cmp.Or(config.JobAttempts, DefaultJobAttempts), Lease: cmp.Or(config.JobLease, DefaultJobLease)},
		RetentionYears: DefaultRetentionYears, OnDemand: config.OnDemand, Curves: curves, Pool: pool,
	}
	if config.RetentionYears != nil {
		settings.RetentionYears = *config.RetentionYears
	}
	var err error
	if config.BlobURL != "" {
		settings.Blobs, err = blobs.OpenURL(ctx, config.BlobURL)
	} else {
		settings.Blobs, err = blobs.OpenFolder(filepath.Join(config.DataDir, "blobs"))
	}
	if err != nil {
		return nil, err
	}
	if settings.DB, err = database.Open(ctx, database.Location(config.DatabaseURL, config.DataDir, "aggregation")); err != nil {
		return nil, errors.Join(err, settings.Blobs.Close())
	}
	service, err := stored.Open(ctx, settings)
	if err != nil {
		return nil, errors.Join(err, settings.Blobs.Close(), settings.DB.Close())
	}
	return service, nil
}
