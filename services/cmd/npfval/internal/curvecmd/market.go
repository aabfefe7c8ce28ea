package curvecmd

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/npfval/npfval/pkg/currency"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/wire"
)

// MarketFlags are the flags that say where a command's curves and exchange rates come from.
type MarketFlags struct {
	curves, exchangeRates []string
	snapshot              string

	allowStale, allowYieldsToMaturity, allowImplausible, bootstrap bool
}

// Add adds the flags to a command.
func (m *MarketFlags) Add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&m.curves, "curve", nil, "a curve's history as `CURRENCY=FILE`, for RUB, CNY or USD; may be repeated")
	flags.StringArrayVar(&m.exchangeRates, "fx", nil, "a `FILE` of exchange rates: the Bank of Russia's XML, or date,currency,rate; may be repeated")
	flags.StringVar(&m.snapshot, "snapshot", "", "use the stored market snapshot with this `HASH`, in place of files and history")
	flags.BoolVar(&m.allowStale, "allow-stale-curve", false, "accept a curve whose newest quote is more than 14 days old")
	flags.BoolVar(&m.allowYieldsToMaturity, "allow-yields-to-maturity", false, "accept ChinaBond's yields to maturity in place of spot rates")
	flags.BoolVar(&m.allowImplausible, "allow-implausible-curve", false, "accept a file whose rates look like fractions, or like another currency's")
	flags.BoolVar(&m.bootstrap, "bootstrap-par-yields", false, "turn the US Treasury's par yields into annual zero rates")
}

// Inputs reads the files that the flags name.
func (m *MarketFlags) Inputs() (*curvev1.MarketInputs, error) {
	inputs := &curvev1.MarketInputs{Options: &curvev1.MarketOptions{
		AllowStale: m.allowStale, AllowYieldsToMaturity: m.allowYieldsToMaturity,
		AllowImplausible: m.allowImplausible, BootstrapParYields: m.bootstrap,
	}}
	if m.snapshot != "" {
		inputs.Snapshot = wire.SnapshotPrefix + strings.TrimPrefix(wire.Text(m.snapshot), wire.SnapshotPrefix)
	}
	var errs []error
	for _, flag := range m.curves {
		name, path, _ := strings.Cut(flag, "=")
		name, day, _ := strings.Cut(name, "@")
		code := currency.Code(strings.ToUpper(name))
		if path == "" || code.Curve() != code {
			errs = append(errs, cli.Usage("not a curve's currency and file").Field("--curve", flag).
				Fix("write RUB=FILE, CNY=FILE or USD=FILE; every other currency is discounted on the USD curve"))
			continue
		}
		file, err := cli.ReadFile(path)
		inputs.CurveFiles = append(inputs.CurveFiles, &curvev1.CurveFile{Currency: string(code), File: file, Date: wire.Text(day)})
		errs = append(errs, err)
	}
	var err error
	inputs.ExchangeRateFiles, err = readFiles(m.exchangeRates)
	if err := errors.Join(append(errs, err)...); err != nil {
		return nil, err
	}
	return inputs, nil
}

func readFiles(paths []string) ([]*commonv1.File, error) {
	var files []*commonv1.File
	var errs []error
	for _, path := range paths {
		file, err := cli.ReadFile(path)
		files, errs = append(files, file), append(errs, err)
	}
	return files, errors.Join(errs...)
}
