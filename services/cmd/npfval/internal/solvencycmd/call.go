package solvencycmd

import (
	"context"
	"io"

	"github.com/spf13/cobra"
	"google.golang.org/protobuf/proto"

	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/backend"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
)

type result interface {
	proto.Message
	GetWarnings() []*commonv1.Warning
}

// sheetCommand is a command that sends a sheet, and perhaps an earlier result, to one method of the service.
type sheetCommand[R result] struct {
	// flag names the earlier result's file.
	flag, flagUsage string
	inputs          proto.Message
	readEarlier     func(path string) error
	call            func(context.Context, solvencyv1.SolvencyServiceClient) (R, error)
	print           func(io.Writer, R)
}

func (c sheetCommand[R]) bind(cmd *cobra.Command) *cobra.Command {
	var (
		services    backend.Flags
		format      cli.Format
		earlierPath string
	)
	cmd.Args = cobra.ExactArgs(1)
	cmd.Flags().StringVar(&earlierPath, c.flag, "", c.flagUsage)
	services.Add(cmd)
	format.Flag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		figures, err := readSheet(args[0], c.inputs)
		if err != nil {
			return err
		}
		if earlierPath != "" {
			if err := c.readEarlier(earlierPath); err != nil {
				return err
			}
		}
		conn, err := services.Open(cmd.Context())
		if err != nil {
			return err
		}
		defer conn.Close()
		answer, err := c.call(cmd.Context(), solvencyv1.NewSolvencyServiceClient(conn))
		if err != nil {
			return figures.place(err, earlierPath)
		}
		return show(cmd, format, answer, c.print)
	}
	return cmd
}

func show[R result](cmd *cobra.Command, format cli.Format, answer R, readable func(io.Writer, R)) error {
	cli.Warn(cmd, answer.GetWarnings())
	return format.Print(cmd, answer, func(w io.Writer) { readable(w, answer) })
}
