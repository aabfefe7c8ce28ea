// Package curvecmd holds the commands for discount rates and market history, and the market flags of other commands.
package curvecmd

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/backend"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
)

// Commands returns rate and curve.
func Commands() []*cobra.Command {
	curve := &cobra.Command{
		Use:   "curve",
		Short: "Import, list, show and sync curves and exchange rates",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	curve.AddCommand(importCommand(), listCommand(), showCommand(), quotesCommand(), snapshotCommand(), syncCommand())
	return []*cobra.Command{rateCommand(), curve}
}

// session holds the flags that all these commands have.
type session struct {
	backend backend.Flags
	format  cli.Format
}

// attach adds the flags to a command, and has it run with a connection to the curve service.
func (s *session) attach(cmd *cobra.Command, run func(ctx context.Context, client curvev1.CurveServiceClient, args []string) error) *cobra.Command {
	s.backend.Add(cmd)
	s.format.Flag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		conn, err := s.backend.Open(cmd.Context())
		if err != nil {
			return err
		}
		return errors.Join(run(cmd.Context(), curvev1.NewCurveServiceClient(conn), args), conn.Close())
	}
	return cmd
}
