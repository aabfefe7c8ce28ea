package runscmd

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/cmd/npfval/internal/valuecmd"
	"github.com/npfval/npfval/services/internal/bundle"
	"github.com/npfval/npfval/services/internal/transfer"
	"github.com/npfval/npfval/services/internal/wire"
)

func downloadCommand() *cobra.Command {
	var output string
	request := &aggregationv1.DownloadFileRequest{}
	cmd := command("download NAME FILE", "Save one of a valuation's files", cobra.ExactArgs(2), needsData, func(c call) error {
		request.Name, request.File = c.name("valuations"), wire.Text(c.args[1])
		request.Previous = valuecmd.FullName("valuations", request.GetPrevious())
		request.PreviousYearEnd = valuecmd.FullName("valuations", request.GetPreviousYearEnd())
		return c.save(request, output, filepath.Base(request.GetFile()), nil)
	})
	cmd.Long = "Saves result.json, outcome.json, contracts.csv, contracts.parquet, cashflows.csv, report.html or report.xlsx."
	flags := cmd.Flags()
	flags.StringVarP(&output, "output", "o", "", "write to this `FILE`, or with - to standard output, instead of a new file of the same name")
	flags.StringVar(&request.CsvStyle, "csv-style", "", "for CSV files: plain or excel-ru")
	flags.StringVar(&request.Language, "language", "", "for reports: ru or en, instead of both")
	flags.StringVar(&request.Previous, "previous", "", "for reports: the `NAME` of the previous valuation, to compare with")
	flags.StringVar(&request.PreviousYearEnd, "previous-year-end", "", "for reports: the `NAME` of the valuation at the previous year's end")
	return cmd
}

func exportCommand() *cobra.Command {
	var output string
	cmd := command("export NAME", "Write a valuation and all its inputs as one bundle", cobra.ExactArgs(1), needsData, func(c call) error {
		request := &aggregationv1.DownloadFileRequest{Name: c.name("valuations"), File: "bundle.zip"}
		return c.save(request, output, "valuation-"+path.Base(request.GetName())+".zip", func(file *os.File, size int64) error {
			archive, err := bundle.Open(file.Name(), file, size)
			if err == nil {
				fmt.Fprintln(c.cmd.ErrOrStderr(), "note: the bundle's seal is", archive.Seal)
			}
			return err
		})
	})
	cmd.Long = "Writes a ZIP file that holds a valuation's result, registers, basis and market snapshot.\n" +
		"'npfval verify' checks and repeats it with no server. It holds personal data."
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to this `FILE`, or with - to standard output, instead of valuation-ID.zip")
	return cmd
}

// save downloads to output or else to usual, which must be new. The file appears only when it is whole and has passed check.
func (c call) save(request *aggregationv1.DownloadFileRequest, output, usual string, check func(*os.File, int64) error) error {
	if output == "-" {
		return transfer.Download(c.ctx, c.conn, request, func(string) io.Writer { return c.cmd.OutOrStdout() })
	}
	// A register is often called contracts.csv too.
	if _, err := os.Lstat(usual); output == "" && err == nil {
		return cli.Usage("already exists").At(fault.Place{File: usual}).Fix("name the file to write with --output")
	}
	output = cmp.Or(output, usual)
	if info, err := os.Stat(output); err == nil && !info.Mode().IsRegular() {
		return cli.Usage("is not a plain file").Field("--output", output).Fix("name a file, or - for standard output")
	}
	file, err := os.CreateTemp(filepath.Dir(output), ".npfval-")
	if err != nil {
		return cli.Usage("cannot be written: %v", errors.Unwrap(err)).Field("--output", output).Fix("name a file in a folder that you may write to")
	}
	defer os.Remove(file.Name())
	defer file.Close()
	if err := transfer.Download(c.ctx, c.conn, request, func(string) io.Writer { return file }); err != nil {
		return err
	}
	size, err := file.Seek(0, io.SeekCurrent)
	if err == nil && check != nil {
		err = check(file, size)
	}
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := os.Rename(file.Name(), output); err != nil {
		return err
	}
	fmt.Fprintf(c.cmd.ErrOrStderr(), "note: wrote %s, %s bytes\n", cli.Plain(output), cli.Count(size))
	return nil
}
