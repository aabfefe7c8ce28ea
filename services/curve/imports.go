package curve

import (
	"context"
	"fmt"
	"slices"

	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/curve/internal/series"
	"github.com/npfval/npfval/services/internal/auth"
	"github.com/npfval/npfval/services/internal/wire"
)

func (h *handler) ImportMarketData(ctx context.Context, request *curvev1.ImportMarketDataRequest) (*curvev1.ImportMarketDataResponse, error) {
	if h.store == nil {
		return nil, noHistory()
	}
	files, err := readFiles(ctx, request.GetCurveFiles(), request.GetExchangeRateFiles(), curve.Options{
		AllowYieldsToMaturity: request.GetAllowYieldsToMaturity(), AllowImplausible: request.GetAllowImplausible(),
	})
	if err != nil {
		return nil, err
	}
	if len(files) == 0 {
		return nil, fault.Invalid("NO_FILES", "there is nothing to import").Field("curve_files", "").Fix("give curve files or exchange rate files")
	}
	var records []*curvev1.MarketImport
	if request.GetValidateOnly() {
		records, err = h.store.Preview(ctx, files)
	} else {
		records, err = h.store.Import(ctx, files, auth.Subject(ctx))
	}
	if err != nil {
		return nil, storeError(ctx, err)
	}
	return &curvev1.ImportMarketDataResponse{Imports: records, Warnings: wire.WarningsToProto(importWarnings(files, records))}, nil
}

func importWarnings(files []series.File, records []*curvev1.MarketImport) []fault.Warning {
	var warnings []fault.Warning
	for i, file := range files {
		warn := func(reason fault.Reason, message string) {
			warnings = append(warnings, fault.Warn(reason, "%s %s", file.Origin.Name, message))
		}
		if n := records[i].GetRevised(); n > 0 {
			warn("VALUES_REVISED", fmt.Sprintf("revises stored values (%d); the earlier revisions are kept, and snapshots do not change", n))
		}
		if file.Origin.Doubt != "" {
			warn("IMPLAUSIBLE_CURVE", "was accepted although "+file.Origin.Doubt)
		}
		if file.Partial {
			warn("PARTIAL_FILE", "is one page of a longer reply; import the other pages too")
		}
		for key, values := range file.Set {
			if key.Yield == curve.YieldToMaturity {
				warn("YIELDS_TO_MATURITY", "holds yields to maturity; only a query that allows them will use them")
			}
			if slices.ContainsFunc(values, func(v series.Value) bool { return v.Provisional }) {
				warn("PROVISIONAL_QUOTE", "was taken during trading on "+values.LastDate().String()+"; the close takes its place")
			}
		}
	}
	merged := series.Merge(files)
	for _, key := range merged.Keys() {
		disputed := slices.DeleteFunc(slices.Clone(merged[key]), func(v series.Value) bool { return v.Rival == nil })
		if len(disputed) > 0 {
			warnings = append(warnings, fault.Warn("FILES_DISAGREE", "the files disagree on values (%d), and the later file's hold; the first: %s",
				len(disputed), series.Disagreement(key, disputed[0])))
		}
	}
	return warnings
}

func (h *handler) SyncMarketData(ctx context.Context, request *curvev1.SyncMarketDataRequest) (*curvev1.SyncMarketDataResponse, error) {
	if h.feed == nil {
		return nil, fault.Precondition("SYNC_OFF", "sync is switched off on this server").Fix("start it with --sync, or import files")
	}
	start, err := wire.OptionalDate("start_date", request.GetStartDate())
	if err != nil {
		return nil, err
	}
	outcomes, err := h.feed.Sync(ctx, request.GetPublishers(), start)
	if err != nil {
		return nil, err
	}
	return &curvev1.SyncMarketDataResponse{Publishers: outcomes}, nil
}
