// Package feed keeps the stored history in step with the publishers' sites.
package feed

import (
	"net/url"
	"strings"
	"time"

	"github.com/npfval/npfval/pkg/fault"
)

// Config says which publishers to fetch from, and how. A publisher without a base URL is left alone.
type Config struct {
	// MOEX serves one day's curve. MOEXArchive serves all of history; without it, long spans are fetched day by day.
	MOEX, MOEXArchive string
	ChinaBond         string
	Treasury          string
	BankOfRussia      string

	// Interval is the time between two rounds. With none, sync runs only when it is asked for.
	Interval time.Duration
	// Timeout bounds one request, with the reading of its reply.
	Timeout time.Duration
	// Attempts is how often a request is tried. The wait between two tries starts at about Backoff and doubles.
	Attempts int
	Backoff  time.Duration
	// Pause is the wait between two requests to one publisher.
	Pause time.Duration
	// LargestReply bounds a reply's size in bytes, after any decompression in transit.
	LargestReply int64
}

func (c Config) check() error {
	if c.Timeout <= 0 || c.Attempts <= 0 || c.LargestReply <= 0 || c.Interval < 0 || c.Backoff < 0 || c.Pause < 0 {
		return fault.Invalid("INVALID_SYNC_SETTING", "sync needs a time-out, a number of attempts and a size limit above zero, and no negative wait").
			Fix("correct the --sync flags")
	}
	for _, base := range []string{c.MOEX, c.MOEXArchive, c.ChinaBond, c.Treasury, c.BankOfRussia} {
		address, err := url.Parse(base)
		if base != "" && (err != nil || address.Host == "" || address.Scheme != "http" && address.Scheme != "https" || strings.ContainsAny(base, "?#")) {
			// The address may hold a mirror's password, so it is not quoted.
			return fault.Invalid("INVALID_SYNC_SETTING", "a publisher's base URL is not an http or https address without a query").
				Fix("write each --sync-…-url as https://HOST or https://HOST/PATH")
		}
	}
	return nil
}
