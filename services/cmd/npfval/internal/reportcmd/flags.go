package reportcmd

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/export"
	"github.com/npfval/npfval/services/internal/report"
	"github.com/npfval/npfval/services/internal/wire"
)

// Flags are the options of a report and of the CSV files beside it.
type Flags struct {
	// Style is the value of --csv-style.
	Style export.Style

	language, notes, previous, yearEnd string
	results                            []string
}

// Add adds the flags to a command.
func (f *Flags) Add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.language, "language", "both", "the report's language: ru, en or both")
	flags.StringVar(&f.notes, "report-notes", "", "the actuary's words for the report, in a YAML `FILE`; npfval report --template prints a blank one")
	flags.StringVar(&f.previous, "previous", "", "compare with the previous valuation: its --out folder or outcome.json at `PATH`")
	flags.StringVar(&f.yearEnd, "previous-year-end", "", "compare with the valuation at the previous year end, at `PATH`")
	flags.StringArrayVar(&f.results, "report-result", nil,
		"add to the report the JSON `FILE` that deficit, standard, balance, change, roll-forward or fee printed (repeats)")
	flags.Var(&f.Style, "csv-style", "plain, or excel-ru for CSV files that open in Russian Excel")
}

// Given reports whether any flag was set to something that only written files can show.
func (f *Flags) Given() bool {
	return f.notes != "" || f.previous != "" || f.yearEnd != "" || len(f.results) > 0
}

// Writer writes the files of a valuation.
type Writer struct {
	input    report.Input
	language report.Language
	style    export.Style
	// keepCashflows leaves cashflows.csv unwritten.
	keepCashflows bool
}

// Open reads and checks what the flags name. Call it before a valuation as at date, so that a slip costs no run.
func (f *Flags) Open(date string) (*Writer, error) {
	w := &Writer{style: f.Style}
	errs := make([]error, 4)
	w.language, errs[0] = report.ParseLanguage(f.language)
	if f.notes != "" {
		w.input.Notes, errs[1] = cli.ReadFile(f.notes)
	}
	if f.previous != "" {
		w.input.Previous, errs[2] = readOutcome(f.previous)
	}
	if f.yearEnd != "" {
		w.input.PreviousYearEnd, errs[3] = readOutcome(f.yearEnd)
	}
	for _, path := range f.results {
		file, err := cli.ReadFile(path)
		w.input.Results, errs = append(w.input.Results, file), append(errs, err)
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	return w, report.Check(w.input, date)
}

// Write writes report.html, report.xlsx and cashflows.csv into a folder, and says on standard error what the report lacks.
func (w *Writer) Write(cmd *cobra.Command, dir string, outcome *aggregationv1.Outcome) error {
	input := w.input
	input.Outcome = outcome
	r, err := report.New(input)
	if err != nil {
		return err
	}
	var files errgroup.Group
	write := func(name string, content func(io.Writer) error) {
		files.Go(func() error {
			file, err := os.Create(filepath.Join(dir, name))
			if err != nil {
				return err
			}
			return errors.Join(content(file), file.Close())
		})
	}
	write("report.html", func(file io.Writer) error { return r.WriteHTML(file, w.language) })
	write("report.xlsx", func(file io.Writer) error { return r.WriteXLSX(file, w.language) })
	// A bare result has no monthly flows, and an empty table would say that the fund has none.
	if hasFlows := len(outcome.GetMonthlyFlows()) > 0 || len(outcome.GetResult().GetKinds()) == 0; hasFlows && !w.keepCashflows {
		write("cashflows.csv", func(file io.Writer) error { return export.WriteCashflows(file, outcome, w.style) })
	}
	if err := files.Wait(); err != nil {
		return err
	}
	if missing := len(r.Missing()); missing > 0 {
		fmt.Fprintf(cmd.ErrOrStderr(), "note: the report is not ready to sign; its first page lists what is missing (%d)\n", missing)
	}
	return nil
}

// largestOutcome is far above the outcome of a fund with many currencies and a century of monthly flows.
const largestOutcome = 512 << 20

// readOutcome reads a file, or the outcome.json of a folder.
func readOutcome(path string) (*aggregationv1.Outcome, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, "outcome.json")
	}
	file, err := cli.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, largestOutcome+1))
	if err != nil {
		return nil, err
	}
	if len(content) > largestOutcome {
		return nil, fault.New(fault.KindLimit, "FILE_TOO_LARGE", "is larger than %d MiB", largestOutcome>>20).
			At(fault.Place{File: path}).Fix("give the outcome.json that value --out wrote")
	}
	return report.ReadOutcome(&commonv1.File{Name: wire.Text(path), Content: content})
}
