package servecmd

import (
	"github.com/spf13/pflag"

	"github.com/npfval/npfval/services/aggregation"
)

type aggregationFlags struct {
	workers []string
}

func (f *aggregationFlags) add(flags *pflag.FlagSet) {
	flags.StringSliceVar(&f.workers, "projection-addr", nil, "aggregation: `address` of a worker, or a dns:/// target; may be repeated")
}

func (f *aggregationFlags) check() error { return nil }

// config leaves the connections to the other roles to its caller.
func (f *aggregationFlags) config(c common) aggregation.Config {
	return aggregation.Config{ProjectionAddrs: f.workers, Storage: aggregation.StorageConfig{DataDir: c.DataDir, DatabaseURL: c.DatabaseURL}}
}
