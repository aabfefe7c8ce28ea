package runscmd

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/backend"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/cmd/npfval/internal/valuecmd"
	"github.com/npfval/npfval/services/internal/bundle"
	"github.com/npfval/npfval/services/internal/export"
	"github.com/npfval/npfval/services/internal/rpcerror"
	"github.com/npfval/npfval/services/internal/transfer"
)

func verifyCommand() *cobra.Command {
	var (
		format     cli.Format
		seal       string
		hashesOnly bool
	)
	cmd := &cobra.Command{
		Use:   "verify BUNDLE",
		Short: "Check a valuation's bundle, and repeat the valuation from it",
		Long: "Checks every byte of a bundle that 'npfval runs export' wrote, then values its registers again on its own basis and\n" +
			"market snapshot, with no server, and compares every figure and each contract's values. The exit status is 1 if anything differs.",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			file, err := cli.Open(args[0])
			if err != nil {
				return err
			}
			defer file.Close()
			size, err := file.Seek(0, io.SeekEnd)
			if err != nil {
				return cli.Usage("cannot be read twice, as a bundle must be").At(fault.Place{File: args[0]}).Fix("save it as a file first")
			}
			archive, err := bundle.Open(args[0], file, size)
			if err != nil {
				return err
			}
			if seal != "" && !strings.EqualFold(seal, archive.Seal) {
				return fault.New(fault.KindDamaged, "OTHER_SEAL", "bears the seal %s, not the one given", archive.Seal).At(fault.Place{File: args[0]}).
					Fix("use the bundle whose seal was recorded")
			}
			verdict := "Every hash matches. The valuation was not repeated."
			if !hashesOnly {
				if err := recompute(cmd.Context(), args[0], archive); err != nil {
					return err
				}
				verdict = "Every hash matches, and the valuation repeats digit for digit."
			}
			return call{cmd: cmd, format: format}.printVerified(archive, verdict)
		},
	}
	cmd.Flags().StringVar(&seal, "seal", "", "the `SHA256` that 'runs export' printed, to show that this is that very bundle")
	cmd.Flags().BoolVar(&hashesOnly, "hashes-only", false, "check the hashes and do not repeat the valuation")
	format.Flag(cmd)
	return cmd
}

func (c call) printVerified(archive *bundle.Bundle, verdict string) error {
	if err := c.printValuation(archive.Valuation); err != nil || c.format == cli.FormatJSON {
		return err
	}
	_, err := fmt.Fprintf(c.cmd.OutOrStdout(), "\nSeal %s\n%s\n", archive.Seal, verdict)
	return err
}

// recompute values a bundle's inputs again, and fails unless all comes out as the bundle has it.
func recompute(ctx context.Context, name string, archive *bundle.Bundle) error {
	sum := sha256.New()
	contracts := export.NewContractsCSV(sum, export.Plain)
	outcome, err := valueAgain(ctx, archive, contracts.Write)
	if err := cmp.Or(err, contracts.Close()); err != nil {
		return fmt.Errorf("%s cannot be valued again: %s", name, rpcerror.FromStatus(err).Error())
	}
	differences := bundle.Differences(archive.Outcome, outcome)
	if hex.EncodeToString(sum.Sum(nil)) != archive.ContractsSHA256() {
		differences = append(differences, "the contracts' values differ")
	}
	if len(differences) == 0 {
		return nil
	}
	remedy := "the bundle was changed and sealed anew, or one of the two runs went wrong"
	if then := archive.Valuation.GetPins(); then.GetModelVersion() != outcome.GetInputs().GetModelVersion() {
		remedy = fmt.Sprintf("it was made under model version %s and this release has %s, so verify it with npfval %s",
			then.GetModelVersion(), outcome.GetInputs().GetModelVersion(), then.GetEngineVersion())
	}
	const mostShown = 10
	if more := len(differences) - mostShown; more > 0 {
		differences = append(differences[:mostShown], fmt.Sprintf("and %d more", more))
	}
	return fmt.Errorf("%s does not repeat; %s\n%s", name, remedy, strings.Join(differences, "\n"))
}

// valueAgain runs the bundle's inputs through the path of `npfval value`, in this process.
func valueAgain(ctx context.Context, archive *bundle.Bundle, values func(*aggregationv1.ContractValues) error) (_ *aggregationv1.Outcome, err error) {
	conn, err := backend.OpenPinned(ctx, archive.Outcome.GetInputs().GetSnapshot())
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, conn.Close()) }()

	spec := proto.CloneOf(archive.Spec)
	spec.Market, spec.ScenarioFiles = nil, nil
	var files []valuecmd.File
	for i, file := range archive.Portfolio.GetFiles() {
		files = append(files, valuecmd.File{Role: transfer.RoleOf(file), Path: file.GetName(), Open: func() (io.ReadCloser, error) { return archive.OpenFile(i) }})
	}
	return valuecmd.Value(ctx, conn, spec, files, values)
}
