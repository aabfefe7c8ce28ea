package runscmd

import (
	"context"
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/types/known/emptypb"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/cmd/npfval/internal/valuecmd"
	"github.com/npfval/npfval/services/internal/basisfile"
	"github.com/npfval/npfval/services/internal/wire"
)

func portfoliosCommand() *cobra.Command {
	var paging page
	list := command("list", "List portfolios, newest first", cobra.NoArgs, needsData, func(c call) error {
		list, err := aggregationv1.NewPortfolioServiceClient(c.conn).ListPortfolios(c.ctx,
			&aggregationv1.ListPortfoliosRequest{PageSize: paging.size, PageToken: wire.Text(paging.token)})
		if err != nil {
			return err
		}
		return c.format.Print(c.cmd, list, func(w io.Writer) {
			table := cli.NewTable(4, "Name", "Label", "Stored", "By", "Files")
			for _, p := range list.GetPortfolios() {
				table.Row(p.GetName(), p.GetDisplayName(), moment(p.GetCreateTime()), p.GetCreator(), strconv.Itoa(len(p.GetFiles())))
			}
			table.Write(w)
			printMore(w, list.GetNextPageToken())
		})
	})
	get := command("get NAME", "Show a portfolio's files", cobra.ExactArgs(1), needsData, func(c call) error {
		portfolio, err := aggregationv1.NewPortfolioServiceClient(c.conn).GetPortfolio(c.ctx, &aggregationv1.GetPortfolioRequest{Name: c.name("portfolios")})
		if err != nil {
			return err
		}
		return c.printPortfolio(portfolio)
	})
	return group("portfolios", "Store and list registers", uploadCommand(), paging.add(list), get,
		deleteCommand("portfolios", func(ctx context.Context, conn grpc.ClientConnInterface, name string) (*emptypb.Empty, error) {
			return aggregationv1.NewPortfolioServiceClient(conn).DeletePortfolio(ctx, &aggregationv1.DeletePortfolioRequest{Name: name})
		}))
}

func uploadCommand() *cobra.Command {
	var inputs valuecmd.Inputs
	options := &aggregationv1.PortfolioOptions{}
	cmd := command("upload [REGISTER...]", "Check registers and store them as a portfolio", cobra.ArbitraryArgs, createsData, func(c call) (err error) {
		inputs.Contracts = c.args
		options.DisplayName, options.Date = wire.Text(options.GetDisplayName()), wire.Text(options.GetDate())
		options.Basis = valuecmd.FullName("bases", options.GetBasis())
		if options.ReadOptions, options.CheckOptions, err = inputs.Register.Options(); err != nil {
			return err
		}
		portfolio, err := valuecmd.StorePortfolio(c.ctx, c.conn, inputs.Files(), options)
		if err != nil {
			return err
		}
		return c.printPortfolio(portfolio)
	})
	flags := cmd.Flags()
	flags.StringVar(&options.DisplayName, "name", "", "a `LABEL` for the portfolio")
	flags.StringArrayVar(&inputs.Previous, "previous-contracts", nil, "the previous valuation's register `FILE`; may be repeated")
	flags.StringArrayVar(&inputs.Flows, "flows", nil, "a `FILE` of the fund's own cash flows; may be repeated")
	flags.StringVar(&options.Date, "date", "", "also make the checks that need a valuation date, as `YYYY-MM-DD`")
	flags.StringVar(&options.Basis, "stored-basis", "", "also make the checks that need a basis, with the stored one of this `NAME`")
	flags.BoolVar(&options.AllowErrors, "allow-errors", false, "keep the files even if rows have errors")
	inputs.Register.Add(cmd)
	return cmd
}

func (c call) printPortfolio(p *aggregationv1.Portfolio) error {
	return c.format.Print(c.cmd, p, func(w io.Writer) {
		findings := ""
		if checks := p.GetDataChecks(); checks != nil {
			findings = fmt.Sprintf("rows %s, errors %s, warnings %s", cli.Count(checks.GetRowsRead()), cli.Count(checks.GetErrors()), cli.Count(checks.GetWarnings()))
		}
		printFacts(w, p.GetFiles(), [][2]string{
			{"Name", p.GetName()}, {"Label", p.GetDisplayName()}, {"Stored", moment(p.GetCreateTime())}, {"By", p.GetCreator()}, {"On arrival", findings},
		}...)
	})
}

func basesCommand() *cobra.Command {
	upload := command("upload FILE", "Check a basis and store it with its life tables", cobra.ExactArgs(1), createsData, func(c call) error {
		files, err := basisfile.Collect(c.args[0], cli.ReadFile)
		if err != nil {
			return err
		}
		basis, err := valuecmd.StoreBasis(c.ctx, c.conn, files)
		if err != nil {
			return err
		}
		return c.printBasis(basis)
	})
	var paging page
	list := command("list", "List the versions of bases, newest first", cobra.NoArgs, needsData, func(c call) error {
		list, err := aggregationv1.NewBasisServiceClient(c.conn).ListBases(c.ctx,
			&aggregationv1.ListBasesRequest{PageSize: paging.size, PageToken: wire.Text(paging.token)})
		if err != nil {
			return err
		}
		return c.format.Print(c.cmd, list, func(w io.Writer) {
			table := cli.NewTable(4, "Name", "Label", "Stored", "By", "Version")
			for _, b := range list.GetBases() {
				table.Row(b.GetName(), b.GetDisplayName(), moment(b.GetCreateTime()), b.GetCreator(), cli.Count(int64(b.GetVersion())))
			}
			table.Write(w)
			printMore(w, list.GetNextPageToken())
		})
	})
	get := command("get NAME", "Show a version of a basis; its JSON holds the content", cobra.ExactArgs(1), needsData, func(c call) error {
		basis, err := aggregationv1.NewBasisServiceClient(c.conn).GetBasis(c.ctx, &aggregationv1.GetBasisRequest{Name: c.name("bases")})
		if err != nil {
			return err
		}
		return c.printBasis(basis)
	})
	return group("bases", "Store and list bases", upload, paging.add(list), get,
		deleteCommand("bases", func(ctx context.Context, conn grpc.ClientConnInterface, name string) (*emptypb.Empty, error) {
			return aggregationv1.NewBasisServiceClient(conn).DeleteBasis(ctx, &aggregationv1.DeleteBasisRequest{Name: name})
		}))
}

func (c call) printBasis(b *aggregationv1.BasisVersion) error {
	return c.format.Print(c.cmd, b, func(w io.Writer) {
		printFacts(w, b.GetFiles(), [][2]string{
			{"Name", b.GetName()}, {"Label", b.GetDisplayName()}, {"Version", cli.Count(int64(b.GetVersion()))},
			{"Stored", moment(b.GetCreateTime())}, {"By", b.GetCreator()},
		}...)
	})
}
