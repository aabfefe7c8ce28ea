// Package reportcmd holds the report command, and the flags that it shares with value --out.
package reportcmd

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/report"
)

// Commands returns the package's commands.
func Commands() []*cobra.Command {
	var flags Flags
	var out string
	var template bool
	cmd := &cobra.Command{
		Use:   "report PATH",
		Short: "Write a finished valuation's report again",
		Long: "Writes report.html, report.xlsx and cashflows.csv from the folder that value --out wrote, or from an outcome.json.\n" +
			"Nothing is valued again, so this is the quick way to add the actuary's notes, comparisons and solvency results.",
		Example: "  npfval report --template > notes.yaml\n  npfval report out --report-notes notes.yaml --previous out-last-quarter",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case template && len(args) == 0:
				_, err := io.WriteString(cmd.OutOrStdout(), report.NotesTemplate)
				return err
			case template || len(args) == 0:
				return cli.Usage("give either a valuation or --template").Fix("name the folder that value --out wrote, or its outcome.json")
			}
			return flags.rewrite(cmd, args[0], out)
		},
	}
	flags.Add(cmd)
	cmd.Flags().StringVar(&out, "out", "", "write into `DIR`, and not beside the outcome")
	cmd.Flags().BoolVar(&template, "template", false, "print a blank file of the actuary's notes")
	return []*cobra.Command{cmd}
}

// rewrite leaves the files that are there alone until all the new ones are whole.
func (f *Flags) rewrite(cmd *cobra.Command, path, dir string) error {
	outcome, err := readOutcome(path)
	if err != nil {
		return err
	}
	writer, err := f.Open(outcome.GetResult().GetDate())
	if err != nil {
		return err
	}
	beside := dir == ""
	if beside {
		dir = path
		if info, err := os.Stat(path); err == nil && !info.IsDir() {
			dir = filepath.Dir(path)
		}
	}
	if _, err := os.Stat(filepath.Join(dir, "cashflows.csv")); err == nil && beside {
		// It keeps the style that the valuation gave it.
		writer.keepCashflows = !cmd.Flags().Changed("csv-style")
	}
	var staging string
	if err = os.MkdirAll(dir, 0o750); err == nil {
		staging, err = os.MkdirTemp(dir, ".npfval-")
	}
	if err != nil {
		return cli.Usage("cannot write there: %v", err).Field("--out", dir).Fix("name a folder that you may write to")
	}
	defer os.RemoveAll(staging)
	if err := writer.Write(cmd, staging, outcome); err != nil {
		return err
	}
	entries, err := os.ReadDir(staging)
	for _, entry := range entries {
		target := filepath.Join(dir, entry.Name())
		if failure := os.Rename(filepath.Join(staging, entry.Name()), target); failure != nil {
			err = errors.Join(err, failure)
		} else {
			fmt.Fprintln(cmd.OutOrStdout(), cli.Plain(target))
		}
	}
	return err
}
