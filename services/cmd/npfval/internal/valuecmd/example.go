package valuecmd

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/npfval/npfval/examples"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
)

func exampleCommand() *cobra.Command {
	var f valueFlags
	var copyTo string
	cmd := &cobra.Command{
		Use:   "example",
		Short: "Value the built-in, made-up example fund",
		Long: "Values a small made-up fund that has all 14 categories, on a life table and a curve published for the end of 2022.\n" +
			"The nine earlier days of the curve's ten-day mean are made up too.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			dir := copyTo
			if dir == "" {
				scratch, err := os.MkdirTemp("", "npfval-example-")
				if err != nil {
					return err
				}
				defer os.RemoveAll(scratch)
				dir = scratch
			}
			if err := f.inputs.useExample(dir); err != nil {
				return err
			}
			fmt.Fprintln(cmd.ErrOrStderr(), "This fund is made up.")
			return f.run(cmd)
		},
	}
	cmd.Flags().StringVar(&copyTo, "copy-to", "", "keep the example's input files in `DIR`, as a start for your own")
	f.addOutputs(cmd)
	return cmd
}

// useExample writes the example fund into a folder, never over another file, and names its files as the inputs.
func (in *Inputs) useExample(dir string) error {
	fund, err := fs.Sub(examples.Fund, "fund")
	if err != nil {
		return err
	}
	if err := os.CopyFS(dir, fund); err != nil {
		return cli.Usage("cannot write the example: %v", err).Fix("name a new folder")
	}
	parser := &cobra.Command{}
	in.Add(parser)
	return parser.ParseFlags([]string{
		"--date", examples.FundDate, "--basis", filepath.Join(dir, "basis.yaml"),
		"--contracts", filepath.Join(dir, "contracts.csv"), "--curve", "RUB=" + filepath.Join(dir, "curve.csv"),
	})
}
