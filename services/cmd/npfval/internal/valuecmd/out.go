package valuecmd

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"google.golang.org/protobuf/proto"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/cmd/npfval/internal/reportcmd"
	"github.com/npfval/npfval/services/internal/export"
	"github.com/npfval/npfval/services/internal/wire"
)

const contractsFile = "contracts.csv"

// outFolder gathers the files of --out in a hidden folder, and moves them into place only when the run is whole.
type outFolder struct {
	dir, staging string
	created      bool
	file         *os.File
	contracts    *export.ContractsCSV
	report       *reportcmd.Writer
}

func newOutFolder(dir string, inputs *Inputs, reportFlags *reportcmd.Flags) (*outFolder, error) {
	if err := refuseOverwriting(dir, inputs.Files()); err != nil {
		return nil, err
	}
	writer, err := reportFlags.Open(inputs.Date)
	if err != nil {
		return nil, err
	}
	_, err = os.Stat(dir)
	o := &outFolder{dir: dir, report: writer, created: errors.Is(err, fs.ErrNotExist)}
	if err = os.MkdirAll(dir, 0o750); err == nil {
		o.staging, err = os.MkdirTemp(dir, ".npfval-")
	}
	if err == nil {
		o.file, err = os.Create(filepath.Join(o.staging, contractsFile))
	}
	if err != nil {
		o.discard()
		return nil, cli.Usage("cannot write there: %v", err).Field("--out", dir).Fix("name a folder that you may write to")
	}
	o.contracts = export.NewContractsCSV(o.file, reportFlags.Style)
	return o, nil
}

// refuseOverwriting protects a register that has the name of an output, as that of `npfval generate` does.
func refuseOverwriting(dir string, inputs []File) error {
	for _, name := range []string{contractsFile, "cashflows.csv", "report.xlsx"} {
		output, err := os.Stat(filepath.Join(dir, name))
		if err != nil {
			continue
		}
		for _, file := range inputs {
			if input, err := os.Stat(file.Path); err == nil && os.SameFile(input, output) {
				return cli.Usage("the output %s would replace the input %s", name, file.Path).Field("--out", dir).Fix("name another folder")
			}
		}
	}
	return nil
}

// finish writes the other files and moves them all into place.
func (o *outFolder) finish(cmd *cobra.Command, outcome *aggregationv1.Outcome) error {
	if err := errors.Join(o.contracts.Close(), o.file.Close()); err != nil {
		return err
	}
	for name, message := range map[string]proto.Message{"result.json": outcome.GetResult(), "outcome.json": outcome} {
		text, err := wire.JSON(message)
		if err == nil {
			err = os.WriteFile(filepath.Join(o.staging, name), text, 0o666)
		}
		if err != nil {
			return err
		}
	}
	if err := o.report.Write(cmd, o.staging, outcome); err != nil {
		return err
	}
	entries, err := os.ReadDir(o.staging)
	for _, entry := range entries {
		err = errors.Join(err, os.Rename(filepath.Join(o.staging, entry.Name()), filepath.Join(o.dir, entry.Name())))
	}
	return err
}

// discard removes whatever has not been moved into place.
func (o *outFolder) discard() {
	if o.file != nil {
		o.file.Close()
	}
	os.RemoveAll(o.staging)
	if o.created {
		// This fails, as it should, once the folder holds the results.
		os.Remove(o.dir)
	}
}
