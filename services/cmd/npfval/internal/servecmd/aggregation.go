package servecmd

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/pflag"

	"github.com/npfval/npfval/services/aggregation"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
)

// shortestLease leaves a busy replica time to renew its leases.
const shortestLease = time.Second

type aggregationFlags struct {
	workers        []string
	shardTimeout   time.Duration
	storage        aggregation.StorageConfig
	retentionYears int
}

func (f *aggregationFlags) add(flags *pflag.FlagSet) {
	flags.StringSliceVar(&f.workers, "projection-addr", nil, "aggregation: `address` of a worker, or a dns:/// target; may be repeated")
	flags.DurationVar(&f.shardTimeout, "shard-timeout", 10*time.Minute, "aggregation: deadline of one call to a worker")
	flags.StringVar(&f.storage.BlobURL, "blob-url", "", "aggregation: s3:// `URL` of a bucket for the stored files, instead of --data-dir")
	flags.IntVar(&f.retentionYears, "retention-years", aggregation.DefaultRetentionYears, "aggregation: how long a valuation cannot be deleted")
	flags.IntVar(&f.storage.JobAttempts, "job-attempts", aggregation.DefaultJobAttempts, "aggregation: attempts at each step of a stored valuation")
	flags.DurationVar(&f.storage.JobLease, "job-lease", aggregation.DefaultJobLease, "aggregation: how soon the jobs of a dead replica go to another")
}

func (f *aggregationFlags) check() error {
	const mostYears, mostAttempts = 100, 1000
	var faults []error
	refuse := func(wrong bool, flag string, value any, remedy string) {
		if wrong {
			faults = append(faults, cli.Usage("is out of range").Field(flag, fmt.Sprint(value)).Fix("give %s", remedy))
		}
	}
	refuse(f.shardTimeout <= 0, "--shard-timeout", f.shardTimeout, "a time such as 10m")
	refuse(f.retentionYears < 0 || f.retentionYears > mostYears, "--retention-years", f.retentionYears, fmt.Sprint("0 to ", mostYears))
	refuse(f.storage.JobAttempts < 1 || f.storage.JobAttempts > mostAttempts, "--job-attempts", f.storage.JobAttempts, fmt.Sprint("1 to ", mostAttempts))
	refuse(f.storage.JobLease < shortestLease, "--job-lease", f.storage.JobLease, "at least "+shortestLease.String())
	return errors.Join(faults...)
}

// config leaves the connections to the other roles to its caller.
func (f *aggregationFlags) config(c common) aggregation.Config {
	storage := f.storage
	storage.DataDir, storage.DatabaseURL, storage.RetentionYears = c.DataDir, c.DatabaseURL, &f.retentionYears
	return aggregation.Config{ProjectionAddrs: f.workers, ShardTimeout: f.shardTimeout, Storage: storage}
}
