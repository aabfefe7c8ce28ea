package curve

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"runtime"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/curve/internal/marketfile"
	"github.com/npfval/npfval/services/curve/internal/series"
	"github.com/npfval/npfval/services/internal/wire"
)

// market is what one call works from: a stored snapshot, or the files that it brought over the stored history.
type market struct {
	date     calendar.Date
	options  curve.Options
	given    series.Set
	snapshot *curve.Snapshot
}

func (h *handler) market(ctx context.Context, date string, inputs *curvev1.MarketInputs) (m market, err error) {
	if inputs.GetSnapshot() != "" {
		return h.pinnedMarket(ctx, date, inputs)
	}
	m.options = wire.MarketOptionsFromProto(inputs.GetOptions())
	if m.date, err = wire.Date("date", date); err != nil || !hasFiles(inputs) {
		return m, err
	}
	files, err := readFiles(ctx, inputs.GetCurveFiles(), inputs.GetExchangeRateFiles(), m.options)
	m.given = series.Merge(files)
	return m, err
}

func hasFiles(inputs *curvev1.MarketInputs) bool {
	return len(inputs.GetCurveFiles())+len(inputs.GetExchangeRateFiles()) > 0
}

func (h *handler) pinnedMarket(ctx context.Context, date string, inputs *curvev1.MarketInputs) (market, error) {
	snapshot, err := h.storedSnapshot(ctx, "market.snapshot", inputs.GetSnapshot())
	if err != nil {
		return market{}, err
	}
	if options := wire.MarketOptionsFromProto(inputs.GetOptions()); hasFiles(inputs) || options != (curve.Options{}) && options != snapshot.Options {
		return market{}, fault.Invalid("SNAPSHOT_WITH_INPUTS", "a snapshot already fixes the files and the options").
			Field("market.snapshot", inputs.GetSnapshot()).Fix("give either the snapshot or those")
	}
	if date != "" && date != snapshot.Date.String() {
		return market{}, fault.Invalid("SNAPSHOT_OF_ANOTHER_DATE", "the snapshot is of %s", snapshot.Date).
			Field("date", date).Fix("use that date, or another snapshot")
	}
	return market{date: snapshot.Date, options: snapshot.Options, snapshot: snapshot}, nil
}

var snapshotName = regexp.MustCompile("^" + wire.SnapshotPrefix + "[0-9a-f]{64}$")

func (h *handler) storedSnapshot(ctx context.Context, field, name string) (*curve.Snapshot, error) {
	if !snapshotName.MatchString(name) {
		return nil, fault.Invalid("INVALID_NAME", "not a snapshot's name").Field(field, name).
			Fix("write %s and the 64 digits of the hash", wire.SnapshotPrefix)
	}
	if h.store == nil {
		return nil, noHistory()
	}
	snapshot, err := h.store.Snapshot(ctx, strings.TrimPrefix(name, wire.SnapshotPrefix))
	return snapshot, storeError(ctx, err)
}

// curve returns the curve on which flows in a currency are discounted.
func (h *handler) curve(ctx context.Context, code, date string, inputs *curvev1.MarketInputs) (*prepared, error) {
	flows, err := parseCurrency(code)
	if err != nil {
		return nil, err
	}
	m, err := h.market(ctx, date, inputs)
	government := flows.Curve()
	switch {
	case err != nil:
		return nil, err
	case m.snapshot != nil:
		return prepare(m.snapshot.Curve(flows))
	case m.given.HasCurve(government):
		return prepare(m.given.Curve(government, m.date, m.options))
	}
	view, err := h.view(ctx)
	if err == nil && view.Set.HasCurve(government) {
		return h.cache.curve(view, curveKey{government, m.date, m.options})
	}
	if err != nil && h.store != nil {
		return nil, err
	}
	_, missing := curve.NewSnapshot(m.date).Curve(flows)
	return nil, errors.Join(missing, err)
}

// parseCurrency also takes small letters, which people write in an address.
func parseCurrency(text string) (currency.Code, error) { return currency.Parse(strings.ToUpper(text)) }

func parseGovernment(field, text string) (currency.Code, error) {
	if code, err := parseCurrency(text); err == nil && code.Curve() == code {
		return code, nil
	}
	return "", fault.Invalid("INVALID_CURRENCY", "not the currency of a curve").Field(field, text).
		Fix("write RUB, CNY or USD; every other currency is discounted on the USD curve")
}

// mostFiles allows for more than ten years of daily replies.
const mostFiles = 5000

// readFiles reads every file, and returns the faults of all that have one.
func readFiles(ctx context.Context, curves []*curvev1.CurveFile, exchangeRates []*commonv1.File, options curve.Options) ([]series.File, error) {
	count := len(curves) + len(exchangeRates)
	if count > mostFiles {
		return nil, fault.New(fault.KindLimit, "TOO_MANY_FILES", "a call may bring %d market files, and this one has %d", mostFiles, count).
			Fix("import them in several calls")
	}
	files, errs := make([]series.File, count), make([]error, count)
	var readers errgroup.Group
	readers.SetLimit(runtime.GOMAXPROCS(0))
	for i := range count {
		readers.Go(func() (crash error) {
			// The server recovers from a panic only in the handler's own goroutine, and libraries read these files.
			defer func() {
				if cause := recover(); cause != nil {
					crash = fmt.Errorf("read market file %d: %v", i+1, cause)
				}
			}()
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if i < len(curves) {
				files[i], errs[i] = readCurveFile(curves[i], options)
			} else {
				file := exchangeRates[i-len(curves)]
				files[i], errs[i] = marketfile.ExchangeRates(file.GetName(), file.GetContent())
			}
			return nil
		})
	}
	if err := errors.Join(readers.Wait(), errors.Join(errs...)); err != nil {
		return nil, err
	}
	return files, nil
}

func readCurveFile(given *curvev1.CurveFile, options curve.Options) (series.File, error) {
	code, codeErr := parseGovernment("curve_files.currency", given.GetCurrency())
	date, dateErr := wire.OptionalDate("curve_files.date", given.GetDate())
	if err := errors.Join(codeErr, dateErr); err != nil {
		return series.File{}, err
	}
	return marketfile.Curve(given.GetFile().GetName(), given.GetFile().GetContent(), marketfile.Claim{
		Currency: code, Date: date, AllowYieldsToMaturity: options.AllowYieldsToMaturity, AllowImplausible: options.AllowImplausible,
	})
}
