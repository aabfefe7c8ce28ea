package feed

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"sync"
	"time"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"
	"golang.org/x/time/rate"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/fault"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/curve/internal/series"
	"github.com/npfval/npfval/services/curve/internal/store"
	"github.com/npfval/npfval/services/internal/wire"
)

// Spans, in days.
const (
	// overlap is fetched again each time, for closes, corrections and days that came back empty.
	overlap = 7
	// firstSpan starts an empty history with enough days for a mean, whatever the holidays.
	firstSpan = 45
	// archiveFrom is the span from which one archive is fetched in place of daily replies.
	archiveFrom = 30
	// longestSpan bounds a round, so that a long outage is made up over several.
	longestSpan = 366
	// frozenAfter is the age at which a publisher that still answers is taken to have stopped.
	frozenAfter = 14
)

var moscow = time.FixedZone("Moscow", 3*60*60)

// Feed fetches from the publishers.
type Feed struct {
	config     Config
	publishers []publisher
	client     *http.Client
	store      *store.Store
	now        func() time.Time
	// turn admits one round at a time.
	turn chan struct{}

	failures    metric.Int64Counter
	lastSuccess metric.Int64Gauge
}

// New checks the settings. Nothing is fetched before Run or Sync.
func New(config Config, history *store.Store) (*Feed, error) {
	f := &Feed{config: config, publishers: publishers(config), client: newClient(), store: history, now: time.Now, turn: make(chan struct{}, 1)}
	meter := otel.Meter("npfval/curve")
	var counterErr, gaugeErr error
	f.failures, counterErr = meter.Int64Counter("npfval.curve.sync.failures", metric.WithDescription("Rounds of sync that failed, by publisher."))
	f.lastSuccess, gaugeErr = meter.Int64Gauge("npfval.curve.sync.last_success", metric.WithUnit("s"),
		metric.WithDescription("When this process last synced a publisher without a failure, as Unix time."))
	if err := errors.Join(config.check(), counterErr, gaugeErr); err != nil {
		return nil, err
	}
	return f, nil
}

// Close drops idle connections.
func (f *Feed) Close() { f.client.CloseIdleConnections() }

// Run syncs at once and then at every interval, until ctx ends. With no interval it returns at once.
func (f *Feed) Run(ctx context.Context) {
	if f.config.Interval == 0 {
		return
	}
	ticker := time.NewTicker(f.config.Interval)
	defer ticker.Stop()
	for {
		if _, err := f.Sync(ctx, nil, 0); err != nil {
			return // With no choice of publishers or day, the only error is that ctx has ended.
		}
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return
		}
	}
}

// Sync runs one round for the chosen publishers, or for all. It fetches from start, or with no date from shortly before
// each one's newest stored day. A publisher's failure is in its outcome, and is no error.
func (f *Feed) Sync(ctx context.Context, chosen []curvev1.Publisher, start calendar.Date) ([]*curvev1.PublisherSync, error) {
	today := calendar.FromTime(f.now().In(moscow))
	if !start.IsZero() && (start > today || today-start > longestSpan) {
		return nil, fault.Invalid("INVALID_DATE", "is not within the last %d days", longestSpan).Field("start_date", start.String()).
			Fix("import older history from the publishers' files")
	}
	for _, id := range chosen {
		if !slices.ContainsFunc(f.publishers, func(p publisher) bool { return p.id == id }) {
			return nil, fault.Precondition("SYNC_OFF", "this server does not sync that publisher").Field("publishers", id.String()).
				Fix("start the server with that publisher's base URL")
		}
	}
	select {
	case f.turn <- struct{}{}:
		defer func() { <-f.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	var outcomes []*curvev1.PublisherSync
	var running sync.WaitGroup
	for _, p := range f.publishers {
		if len(chosen) == 0 || slices.Contains(chosen, p.id) {
			outcome := &curvev1.PublisherSync{Publisher: p.id}
			outcomes = append(outcomes, outcome)
			running.Go(func() { f.record(ctx, p, outcome, f.sync(ctx, p, start, today, outcome)) })
		}
	}
	running.Wait()
	return outcomes, ctx.Err()
}

func (f *Feed) record(ctx context.Context, p publisher, outcome *curvev1.PublisherSync, err error) {
	label := metric.WithAttributes(attribute.String("publisher", p.name))
	switch {
	case ctx.Err() != nil:
	case err != nil:
		outcome.Error = wire.Text(err.Error())
		f.failures.Add(ctx, 1, label)
		// The text is about a publisher's public file, so it holds no personal data.
		slog.WarnContext(ctx, "sync failed", "publisher", p.name, "cause", outcome.GetError())
	default:
		f.failures.Add(ctx, 0, label)
		f.lastSuccess.Record(ctx, f.now().Unix(), label)
		slog.InfoContext(ctx, "synced", "publisher", p.name, "added", outcome.GetAdded(), "revised", outcome.GetRevised(), "last_date", outcome.GetLastDate())
	}
}

func (f *Feed) sync(ctx context.Context, p publisher, start, today calendar.Date, outcome *curvev1.PublisherSync) error {
	newest, err := f.newest(ctx, p, today)
	if err != nil {
		return err
	}
	if start.IsZero() {
		if start = newest - overlap; newest.IsZero() {
			start = today - firstSpan
		}
	}
	files, fetchErr := f.collect(ctx, p, start, today)
	if len(files) > 0 {
		records, err := f.store.Import(ctx, files, "sync")
		if err != nil {
			return err
		}
		for _, r := range records {
			outcome.Added, outcome.Revised = outcome.GetAdded()+r.GetAdded(), outcome.GetRevised()+r.GetRevised()
		}
	}
	if newest, err = f.newest(ctx, p, today); err != nil {
		return err
	}
	outcome.LastDate = newest.String()
	switch {
	case fetchErr != nil:
		return fetchErr
	case newest.IsZero():
		return fmt.Errorf("the publisher answers, but has no values from %s to %s", start, today)
	case today-newest > frozenAfter:
		return fmt.Errorf("the publisher answers, but the newest day is still %s: its address may be out of date", newest)
	}
	return nil
}

func (f *Feed) newest(ctx context.Context, p publisher, today calendar.Date) (calendar.Date, error) {
	view, err := f.store.View(ctx)
	if err != nil {
		return 0, err
	}
	return view.Set[p.watched].Until(today).LastDate(), nil
}

// collect fetches the days from start on, oldest first, and stops at the first failure. What came before it is
// returned too: stored, it leaves no hole, and the next round goes on from there.
func (f *Feed) collect(ctx context.Context, p publisher, start, today calendar.Date) ([]series.File, error) {
	var files []series.File
	if p.archive != nil && today-start >= archiveFrom {
		file, err := f.fetch(ctx, *p.archive)
		if err != nil {
			return nil, err
		}
		files, start = append(files, file), max(start, file.Set[p.watched].Until(today).LastDate())
	}
	pace := rate.NewLimiter(rate.Every(f.config.Pause), 1)
	last := min(today, start+longestSpan)
	for _, r := range p.requests(start, last) {
		if err := pace.Wait(ctx); err != nil {
			return files, err
		}
		file, err := f.fetch(ctx, r)
		if err != nil {
			return files, err
		}
		if len(file.Set) > 0 {
			files = append(files, file)
		}
	}
	if last < today {
		return files, fmt.Errorf("one round covers %d days, and this one reached %s: the next goes on from there", longestSpan, last)
	}
	return files, nil
}
