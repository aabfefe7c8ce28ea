// Package studycmd holds the studies that produce assumptions for a basis.
package studycmd

import (
	"context"
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/fault"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/backend"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/cmd/npfval/internal/registerflags"
	"github.com/npfval/npfval/services/internal/table"
	"github.com/npfval/npfval/services/internal/wire"
)

// Commands returns the package's commands.
func Commands() []*cobra.Command {
	cmd := &cobra.Command{
		Use:   "study",
		Short: "Turn the fund's history into assumptions for a basis",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(mortalityCommand(), exitsCommand(), guaranteeCommand(), lumpSumCommand())
	return []*cobra.Command{cmd}
}

type answer interface {
	proto.Message
	GetBasisFragment() string
}

// finish gives a study its common flags and its course: ask the service, write the findings, then the fragment and where it goes.
func finish[A answer](cmd *cobra.Command, section string, ask func(context.Context, grpc.ClientConnInterface) (A, error), write func(io.Writer, A)) *cobra.Command {
	var services backend.Flags
	var format cli.Format
	services.Add(cmd)
	format.Flag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		conn, err := services.Open(cmd.Context())
		if err != nil {
			return err
		}
		defer conn.Close()
		a, err := ask(cmd.Context(), conn)
		if err != nil {
			return err
		}
		if warned, ok := answer(a).(interface{ GetWarnings() []*commonv1.Warning }); ok {
			cli.Warn(cmd, warned.GetWarnings())
		}
		return format.Print(cmd, a, func(w io.Writer) {
			write(w, a)
			fmt.Fprintf(w, "\n# For the basis, under %s:\n%s", section, a.GetBasisFragment())
		})
	}
	return cmd
}

// A history is a study's table of observations.
type history struct {
	cmd   *cobra.Command
	flags registerflags.TableFlags
}

func newHistory(cmd *cobra.Command) *history {
	h := &history{cmd: cmd}
	h.flags.Add(cmd)
	return h
}

// mostRows keeps a history within one request.
const mostRows = 1_000_000

func (h *history) read(path string, columns []table.Column, read func(*table.Row) error) error {
	options, err := table.OptionsFromProto(h.flags.Options())
	if err != nil {
		return err
	}
	file, err := cli.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	t, err := table.Open(table.Source{Name: path, Reader: file}, options, columns)
	if err != nil {
		return err
	}
	defer t.Close()
	rows := 0
	err = t.Each(func(row *table.Row) error {
		if rows++; rows > mostRows {
			return fault.New(fault.KindLimit, "FILE_TOO_LARGE", "is past the limit of %d rows", mostRows).Fix("add the rows up first")
		}
		return read(row)
	})
	if err == nil && rows == 0 {
		return fault.Invalid("EMPTY_FILE", "has a header but no rows").At(fault.Place{File: path})
	}
	cli.Warn(h.cmd, wire.WarningsToProto(table.Remarks(path, t)))
	return err
}

func fixed(value float64, places int) string {
	return cli.Money(strconv.FormatFloat(value, 'f', places, 64))
}

func require(cmd *cobra.Command, flags ...string) {
	for _, name := range flags {
		cobra.CheckErr(cmd.MarkFlagRequired(name))
	}
}
