package curvecmd

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/wire"
)

func importCommand() *cobra.Command {
	var (
		s             session
		code, date    string
		exchangeRates []string
		request       curvev1.ImportMarketDataRequest
	)
	cmd := &cobra.Command{
		Use:   "import [--currency CURRENCY FILE...] [--fx FILE]...",
		Short: "Add files of a curve, or of exchange rates, to the stored history",
		Long: "Add files to the stored history: all of them, or none if one is refused. Importing a file again changes nothing,\n" +
			"and a changed value becomes a new revision.",
		Example: "  npfval curve import --server localhost:9090 --currency RUB dynamic.csv.zip\n" +
			"  npfval curve import --data-dir data --fx XML_daily.xml",
	}
	flags := cmd.Flags()
	flags.StringVar(&code, "currency", "", "the `CURRENCY` of the curve files: RUB, CNY or USD")
	flags.StringArrayVar(&exchangeRates, "fx", nil, "a `FILE` of exchange rates; may be repeated")
	flags.StringVar(&date, "file-date", "", "the day of ChinaBond's one-day download, which has none inside, as `YYYY-MM-DD`")
	flags.BoolVar(&request.AllowYieldsToMaturity, "allow-yields-to-maturity", false, "store ChinaBond's yields to maturity, apart from spot rates")
	flags.BoolVar(&request.AllowImplausible, "allow-implausible-curve", false, "store a file whose rates look like fractions, or like another currency's")
	flags.BoolVar(&request.ValidateOnly, "dry-run", false, "say what would change, and store nothing")
	return s.attach(cmd, func(ctx context.Context, client curvev1.CurveServiceClient, paths []string) error {
		if len(paths) > 0 && code == "" || len(paths)+len(exchangeRates) == 0 {
			return cli.Usage("say what to import").Fix("write --currency RUB FILE... for a curve, or --fx FILE for exchange rates")
		}
		curves, curveErr := readFiles(paths)
		var err error
		if request.ExchangeRateFiles, err = readFiles(exchangeRates); err != nil || curveErr != nil {
			return errors.Join(curveErr, err)
		}
		for _, file := range curves {
			request.CurveFiles = append(request.CurveFiles, &curvev1.CurveFile{Currency: wire.Text(code), File: file, Date: wire.Text(date)})
		}
		reply, err := client.ImportMarketData(ctx, &request)
		if err != nil {
			return err
		}
		cli.Warn(cmd, reply.GetWarnings())
		return s.format.Print(cmd, reply, func(w io.Writer) {
			table := cli.NewTable(4, "File", "Format", "First day", "Last day", "Added", "Revised", "Unchanged")
			for _, r := range reply.GetImports() {
				table.Row(r.GetSource().GetName(), r.GetSource().GetFormat(), r.GetFirstDate(), r.GetLastDate(),
					cli.Count(r.GetAdded()), cli.Count(r.GetRevised()), cli.Count(r.GetUnchanged()))
			}
			table.Write(w)
			if request.GetValidateOnly() {
				fmt.Fprintln(w, "\nNothing was stored: this was a dry run.")
			}
		})
	})
}

var publisherNames = map[curvev1.Publisher]string{
	curvev1.Publisher_PUBLISHER_MOEX: "moex", curvev1.Publisher_PUBLISHER_CHINABOND: "chinabond",
	curvev1.Publisher_PUBLISHER_TREASURY: "treasury", curvev1.Publisher_PUBLISHER_BANK_OF_RUSSIA: "cbr",
}

func syncCommand() *cobra.Command {
	var (
		s          session
		publishers []string
		from       string
	)
	cmd := &cobra.Command{
		Use:   "sync",
		Short: "Have a server fetch what is new from the publishers now",
		Long: "Have a server fetch what is new from the publishers now. The server must have been started with --sync,\n" +
			"and it uses only the addresses that it was started with. The exit status is 1 if any publisher failed.",
		Args: cobra.NoArgs,
	}
	cmd.Flags().StringSliceVar(&publishers, "publisher", nil, "only these `NAMES`: moex, chinabond, treasury or cbr")
	cmd.Flags().StringVar(&from, "from", "", "fetch from this day on, as `YYYY-MM-DD`, and not from shortly before the newest stored one")
	return s.attach(cmd, func(ctx context.Context, client curvev1.CurveServiceClient, _ []string) error {
		request := &curvev1.SyncMarketDataRequest{StartDate: wire.Text(from)}
		for i, name := range publishers {
			for id, known := range publisherNames {
				if strings.EqualFold(name, known) {
					request.Publishers = append(request.Publishers, id)
				}
			}
			if len(request.GetPublishers()) == i {
				return cli.Usage("not a publisher").Field("--publisher", name).Fix("write moex, chinabond, treasury or cbr")
			}
		}
		reply, err := client.SyncMarketData(ctx, request)
		if err != nil {
			return err
		}
		var failures []error
		table := cli.NewTable(3, "Publisher", "Outcome", "Last day", "Added", "Revised")
		for _, p := range reply.GetPublishers() {
			name, outcome := publisherNames[p.GetPublisher()], "done"
			if p.GetError() != "" {
				outcome, failures = "failed", append(failures, fmt.Errorf("%s: %s", name, p.GetError()))
			}
			table.Row(name, outcome, p.GetLastDate(), cli.Count(p.GetAdded()), cli.Count(p.GetRevised()))
		}
		return errors.Join(s.format.Print(cmd, reply, table.Write), errors.Join(failures...))
	})
}
