package servecmd

import (
	"github.com/spf13/pflag"

	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/projection"
)

type projectionFlags struct {
	maxStreams, cacheBytes int
}

func (f *projectionFlags) add(flags *pflag.FlagSet) {
	flags.IntVar(&f.maxStreams, "max-streams", projection.DefaultMaxStreams, "projection: most `streams` served at once; more are pushed back")
	flags.IntVar(&f.cacheBytes, "cache-bytes", projection.DefaultCacheBytes, "projection: most `bytes` of cohort tables that are kept")
}

func (f *projectionFlags) check() error {
	const largestCache = 1 << 36
	if f.maxStreams < 1 || f.cacheBytes < 1 || int64(f.cacheBytes) > largestCache {
		return cli.Usage("--max-streams or --cache-bytes is out of range").Fix("write at least 1, and at most 64 GiB of cache")
	}
	return nil
}

func (f *projectionFlags) config() projection.Config {
	return projection.Config{MaxStreams: f.maxStreams, CacheBytes: f.cacheBytes}
}
