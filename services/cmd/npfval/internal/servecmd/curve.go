package servecmd

import (
	"time"

	"github.com/spf13/pflag"

	"github.com/npfval/npfval/services/curve"
	"github.com/npfval/npfval/services/internal/database"
)

const moexURL, moexArchiveURL = "https://iss.moex.com", "https://moex.com"

type curveFlags struct {
	syncOn bool
	sync   curve.SyncConfig
}

func (f *curveFlags) add(flags *pflag.FlagSet) {
	flags.BoolVar(&f.syncOn, "sync", false, "curve: fetch curves and exchange rates from their publishers")
	flags.DurationVar(&f.sync.Interval, "sync-interval", 6*time.Hour, "curve: time between two rounds of sync; 0 for only on 'curve sync'")
	flags.DurationVar(&f.sync.Timeout, "sync-timeout", time.Minute, "curve: time allowed for one request to a publisher")
	flags.IntVar(&f.sync.Attempts, "sync-attempts", 4, "curve: how often a request to a publisher is tried")
	flags.DurationVar(&f.sync.Backoff, "sync-backoff", 2*time.Second, "curve: first wait between two tries; it doubles each time")
	flags.DurationVar(&f.sync.Pause, "sync-pause", 250*time.Millisecond, "curve: least time between two requests to one publisher")
	flags.Int64Var(&f.sync.LargestReply, "sync-max-bytes", 16<<20, "curve: largest reply that is accepted from a publisher")
	for _, site := range []struct {
		base              *string
		name, usual, what string
	}{
		{&f.sync.MOEX, "moex", moexURL, "the RUB curve"},
		{&f.sync.MOEXArchive, "moex-archive", "", "the RUB curve's archive, if not that of --sync-moex-url"},
		{&f.sync.ChinaBond, "chinabond", "https://yield.chinabond.com.cn", "the CNY curve"},
		{&f.sync.Treasury, "treasury", "https://home.treasury.gov", "the USD curve"},
		{&f.sync.BankOfRussia, "cbr", "https://www.cbr.ru", "exchange rates"},
	} {
		usage := "curve: base `URL` for " + site.what
		if site.usual != "" {
			usage += "; empty for none"
		}
		flags.StringVar(site.base, "sync-"+site.name+"-url", site.usual, usage)
	}
}

func (f *curveFlags) config(c common) curve.Config {
	config := curve.Config{Database: database.Location(c.DatabaseURL, c.DataDir, "curve")}
	if f.syncOn {
		sync := f.sync
		if sync.MOEXArchive == "" {
			// A mirror serves both. The exchange itself keeps its downloads on its main site.
			if sync.MOEXArchive = sync.MOEX; sync.MOEX == moexURL {
				sync.MOEXArchive = moexArchiveURL
			}
		}
		config.Sync = &sync
	}
	return config
}
