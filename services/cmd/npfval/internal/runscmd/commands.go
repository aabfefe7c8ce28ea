// Package runscmd holds the commands for stored valuations, their inputs and their bundles.
package runscmd

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/types/known/emptypb"
	"google.golang.org/protobuf/types/known/timestamppb"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/backend"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/cmd/npfval/internal/valuecmd"
)

// Commands returns the package's commands.
func Commands() []*cobra.Command {
	runs := group("runs", "List, follow, download and archive stored valuations",
		listCommand(), getCommand(), watchCommand(), cancelCommand(), explainCommand(), downloadCommand(), exportCommand(),
		deleteCommand("valuations", func(ctx context.Context, conn grpc.ClientConnInterface, name string) (*emptypb.Empty, error) {
			return aggregationv1.NewValuationServiceClient(conn).DeleteValuation(ctx, &aggregationv1.DeleteValuationRequest{Name: name})
		}),
		portfoliosCommand(), basesCommand())
	runs.Long = "Works with the valuations that a server (--server) or a folder (--data-dir) keeps.\n" +
		"'npfval value' starts one, and 'npfval value --attach NAME' prints the result of one. A NAME may leave out its 'valuations/'."
	return []*cobra.Command{runs, verifyCommand()}
}

func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: name, Short: short, Args: cobra.NoArgs, RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() }}
	cmd.AddCommand(commands...)
	return cmd
}

// call is one use of a command, connected to the services.
type call struct {
	cmd    *cobra.Command
	ctx    context.Context
	conn   grpc.ClientConnInterface
	args   []string
	format cli.Format
}

// name returns the first argument as the name of a resource.
func (c call) name(collection string) string { return valuecmd.FullName(collection, c.args[0]) }

func (c call) valuations() aggregationv1.ValuationServiceClient {
	return aggregationv1.NewValuationServiceClient(c.conn)
}

// access says what a command does to a --data-dir.
type access bool

const (
	needsData   access = false
	createsData access = true
)

// command returns a command that needs a server or a data folder.
func command(use, short string, args cobra.PositionalArgs, mode access, run func(call) error) *cobra.Command {
	var place backend.Flags
	var format cli.Format
	cmd := &cobra.Command{Use: use, Short: short, Args: args, RunE: func(cmd *cobra.Command, args []string) (err error) {
		if place.Server+place.DataDir == "" {
			return cli.Usage("stored valuations are on a server or in a folder").Fix("give --server HOST:PORT or --data-dir DIR")
		}
		// A mistyped folder would otherwise be created, and look like an empty archive.
		if _, err := os.Stat(place.DataDir); place.Server == "" && mode == needsData && err != nil {
			return cli.Usage("there is no such folder").Field("--data-dir", place.DataDir).Fix("check the path")
		}
		conn, err := place.Open(cmd.Context())
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, conn.Close()) }()
		return run(call{cmd, cmd.Context(), conn, args, format})
	}}
	place.Add(cmd)
	format.Flag(cmd)
	return cmd
}

func deleteCommand(collection string, remove func(context.Context, grpc.ClientConnInterface, string) (*emptypb.Empty, error)) *cobra.Command {
	return command("delete NAME", "Delete one of the "+collection+", unless it must still be kept", cobra.ExactArgs(1), needsData, func(c call) error {
		answer, err := remove(c.ctx, c.conn, c.name(collection))
		if err != nil {
			return err
		}
		return c.format.Print(c.cmd, answer, func(w io.Writer) { fmt.Fprintln(w, "Deleted", c.name(collection)+".") })
	})
}

// page holds the flags of a list.
type page struct {
	size  int32
	token string
}

func (p *page) add(cmd *cobra.Command) *cobra.Command {
	cmd.Flags().Int32Var(&p.size, "page-size", 0, "how many to list, 50 by default and at most 500")
	cmd.Flags().StringVar(&p.token, "page-token", "", "go on from the page that printed this `token`")
	return cmd
}

func printMore(w io.Writer, token string) {
	if token != "" {
		fmt.Fprintf(w, "\nThere are more: add --page-token %s\n", token)
	}
}

func moment(at *timestamppb.Timestamp) string {
	if at == nil {
		return ""
	}
	return at.AsTime().Format("2006-01-02 15:04:05 UTC")
}

// printFacts writes pairs of a label and a value, leaving out those without a value, and then the files.
func printFacts(w io.Writer, files []*aggregationv1.InputFile, facts ...[2]string) {
	table := cli.NewTable(2)
	for _, fact := range facts {
		if fact[1] != "" {
			table.Row(fact[:]...)
		}
	}
	table.Write(w)
	if len(files) == 0 {
		return
	}
	table = cli.NewTable(3, "File", "Holds", "SHA-256", "Bytes")
	for _, file := range files {
		table.Row(file.GetName(), word("KIND_", file.GetKind()), file.GetSha256(), cli.Count(file.GetSizeBytes()))
	}
	fmt.Fprintln(w)
	table.Write(w)
}

// word returns a value of an enumeration as people write it.
func word(prefix string, value fmt.Stringer) string {
	return strings.ReplaceAll(strings.ToLower(strings.TrimPrefix(value.String(), prefix)), "_", " ")
}
