package valuecmd

import (
	"errors"
	"io"
	"os"

	"github.com/spf13/cobra"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/backend"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/cmd/npfval/internal/curvecmd"
	"github.com/npfval/npfval/services/cmd/npfval/internal/registerflags"
	"github.com/npfval/npfval/services/internal/basisfile"
	"github.com/npfval/npfval/services/internal/wire"
)

// Inputs are the flags that name what a valuation reads, and where the services are.
type Inputs struct {
	Date, Basis                string
	Contracts, Previous, Flows []string
	ShardSize                  int32

	Market   curvecmd.MarketFlags
	Register registerflags.Flags
	Backend  backend.Flags

	// These name stored inputs, which only `npfval value` takes.
	portfolio, storedBasis string
}

// Add adds the flags to a command.
func (in *Inputs) Add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&in.Date, "date", "", "the valuation date, as `YYYY-MM-DD`")
	flags.StringVar(&in.Basis, "basis", "", "the assumptions, a YAML `FILE`")
	flags.StringArrayVar(&in.Contracts, "contracts", nil, "a register `FILE`; may be repeated")
	flags.StringArrayVar(&in.Flows, "flows", nil, "a `FILE` of cash flows that the fund projected with its own model; may be repeated")
	in.Market.Add(cmd)
	in.Register.Add(cmd)
	flags.StringArrayVar(&in.Previous, "previous-contracts", nil, "the previous valuation's register `FILE`, to compare with; may be repeated")
	flags.Int32Var(&in.ShardSize, "shard-size", 0, "the most contracts in one shard, 131072 by default; it has no effect on the figures")
	in.Backend.Add(cmd)
}

// Spec reads the small inputs. It makes sure that the large ones can be opened.
func (in *Inputs) Spec() (*aggregationv1.ValuationSpec, error) {
	switch {
	case in.Date == "":
		return nil, cli.Usage("the valuation date is missing").Fix("give --date YYYY-MM-DD")
	case len(in.Contracts) == 0 && len(in.Flows) == 0 && in.portfolio == "":
		return nil, cli.Usage("there is nothing to value").Fix("give --contracts FILE, --flows FILE or both")
	case len(in.Contracts) > 0 && in.Basis+in.storedBasis == "":
		return nil, cli.Usage("a register needs a basis").Fix("give --basis FILE")
	}
	spec := &aggregationv1.ValuationSpec{Date: in.Date, ShardSize: in.ShardSize, CompareWithPrevious: len(in.Previous) > 0}
	_, dateErr := wire.Date("--date", in.Date)
	var basisErr, marketErr, optionsErr error
	if in.Basis != "" {
		files := &aggregationv1.ValuationSpec_BasisFiles{}
		files.BasisFiles, basisErr = basisfile.Collect(in.Basis, cli.ReadFile)
		spec.Assumptions = files
	}
	spec.Market, marketErr = in.Market.Inputs()
	spec.ReadOptions, spec.CheckOptions, optionsErr = in.Register.Options()
	errs := []error{dateErr, basisErr, marketErr, optionsErr}
	for _, file := range in.Files() {
		errs = append(errs, cli.Readable(file.Path))
	}
	return spec, errors.Join(errs...)
}

// File is a register or a table of outside flows, which is streamed.
type File struct {
	Role aggregationv1.FileRole
	Path string
	// Open, if set, gives the content, and Path is only a label.
	Open func() (io.ReadCloser, error)
}

// Files returns the large inputs, in the order in which they are sent.
func (in *Inputs) Files() []File {
	var files []File
	add := func(role aggregationv1.FileRole, paths []string) {
		for _, path := range paths {
			files = append(files, File{Role: role, Path: path})
		}
	}
	add(aggregationv1.FileRole_FILE_ROLE_CONTRACTS, in.Contracts)
	add(aggregationv1.FileRole_FILE_ROLE_PREVIOUS_CONTRACTS, in.Previous)
	add(aggregationv1.FileRole_FILE_ROLE_FLOWS, in.Flows)
	return files
}

// Size returns the bytes in the large inputs, or 0 if one of them, such as a pipe, has no size.
func (in *Inputs) Size() int64 {
	var size int64
	for _, file := range in.Files() {
		info, err := os.Stat(file.Path)
		if err != nil || !info.Mode().IsRegular() {
			return 0
		}
		size += info.Size()
	}
	return size
}
