package register

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/testing/protocmp"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/services/internal/generate"
	"github.com/npfval/npfval/services/internal/table"
)

func TestReadingGivesBackWhatWasWritten(t *testing.T) {
	const rows = 6000
	text, options := madeUpFund(t, rows)
	checks, got := read(t, options, text)
	i := 0
	for row := range generate.Rows(generate.Options{Contracts: rows, Seed: 7, Date: valuation, ForeignCurrencies: true}) {
		want := row.Contract
		if want.Currency == "" {
			want.Currency = currency.RUB
		}
		if want.InScope(valuation) {
			if want != got[i].Contract {
				t.Fatalf("row %d: %s", row.Number, cmp.Diff(want, got[i].Contract))
			}
			i++
		}
	}
	if !checks.GetPassed() || len(got) != i || checks.GetRowsValued() != int64(i) || checks.GetRowsOutOfScope() != int64(rows-i) {
		t.Errorf("%d rows are in scope, and %d were emitted: %v", i, len(got), checks)
	}
}

// asWorkbook writes cells with the types that a spreadsheet gives them.
func asWorkbook(t *testing.T, cells [][]string) string {
	book := excelize.NewFile()
	for i, row := range cells {
		values := make([]any, len(row))
		for j, cell := range row {
			var number float64
			if date, err := calendar.Parse(cell); err == nil {
				values[j] = date.Time()
			} else if _, err := fmt.Sscan(cell, &number); err == nil && columnByName[cells[0][j]] > snils {
				values[j] = number
			} else if cell != "" {
				values[j] = cell
			}
		}
		if err := book.SetSheetRow("Sheet1", fmt.Sprint("B", i+3), &values); err != nil {
			t.Fatal(err)
		}
	}
	content, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return content.String()
}

func TestExportsGiveTheCleanFilesContracts(t *testing.T) {
	clean, options := madeUpFund(t, 600)
	wantChecks, want := read(t, options, clean)
	russian := inRussian(cellsOf(t, clean))
	for name, text := range map[string]string{
		"1C":           string(encode(t, charmap.Windows1251, "Реестр договоров\r\n\r\n"+join(russian, ";", "\r\n"))),
		"Unicode text": string(encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), join(russian, "\t", "\r\n"))),
		"database":     strings.ReplaceAll(strings.ReplaceAll(clean, ",,", ",NULL,"), ",,", ",-,") + "\n600 rows selected.\n",
		"workbook":     asWorkbook(t, cellsOf(t, clean)),
	} {
		checks, got := read(t, options, text)
		if !slices.Equal(got, want) || !cmp.Equal(checks.GetLines(), wantChecks.GetLines(), protocmp.Transform()) {
			t.Errorf("%s: %d of %d rows; %v", name, len(got), len(want), Refusal(checks))
		}
	}
}

func TestTheResultDoesNotDependOnWorkers(t *testing.T) {
	clean, options := madeUpFund(t, 12_000)
	cells := cellsOf(t, clean)
	sexAt := slices.Index(cells[0], "sex")
	for i := 1; i < len(cells); i++ {
		if i%11 == 0 {
			cells[i][sexAt] = "?"
		} else if i%1000 == 0 {
			cells[i] = cells[len(cells)-i+1]
		}
	}
	var first *registerv1.DataChecks
	var firstList []*registerv1.RegisterProblem
	for _, workers := range []int{1, 2, 7} {
		var list []*registerv1.RegisterProblem
		options.Workers, options.Problems = workers, func(problems []*registerv1.RegisterProblem) error {
			list = append(list, problems...)
			return nil
		}
		checks, _ := read(t, options, join(cells, ",", "\n"))
		options.Problems = nil
		withoutList, _ := read(t, options, join(cells, ",", "\n"))
		if first == nil {
			first, firstList = checks, list
		}
		same := func(a, b *registerv1.RegisterProblem) bool { return proto.Equal(a, b) }
		if !proto.Equal(checks, first) || !proto.Equal(withoutList, first) || !slices.EqualFunc(list, firstList, same) {
			t.Errorf("%d workers: got %s, want %s", workers, summary(checks), summary(first))
		}
	}
	byRow := func(a, b *registerv1.RegisterProblem) int {
		return int(a.GetProblem().GetRow() - b.GetProblem().GetRow())
	}
	if int64(len(firstList)) != first.GetErrors()+first.GetWarnings() || !slices.IsSortedFunc(firstList, byRow) ||
		!strings.Contains(summary(first), "UNKNOWN_CODE sex ×") || !strings.Contains(summary(first), "REPEATED_KEY contract_id ×") {
		t.Errorf("%d problems are listed for %s", len(firstList), summary(first))
	}
}

func TestFailuresEndTheRead(t *testing.T) {
	text, options := madeUpFund(t, 8000)
	options.Workers = 4
	// A fault that is not the file's must not become a finding.
	failure := fault.Invalid("FAILURE", "failure")

	_, err := Read(t.Context(), filesOf(text), options, func(ctx context.Context, batch *Batch) error {
		if batch.Sequence == 0 {
			return failure
		}
		<-ctx.Done()
		return ctx.Err()
	})
	if !errors.Is(err, failure) {
		t.Errorf("a failed emit: got %v", err)
	}
	for _, length := range []int{0, 10, len(text)} {
		broken := table.Source{Name: "r", Reader: io.MultiReader(strings.NewReader(text[:length]), iotest.ErrReader(failure))}
		if _, err := Read(t.Context(), sourcesOf(broken), options, nil); !errors.Is(err, failure) {
			t.Errorf("a stream that fails after %d bytes: got %v", length, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Read(ctx, filesOf(text), options, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled read: got %v", err)
	}
}

func TestRowsCostNoAllocation(t *testing.T) {
	allocations := func(rows int) float64 {
		text, options := madeUpFund(t, rows)
		options.Workers = 1
		return testing.AllocsPerRun(1, func() {
			if _, err := Read(t.Context(), filesOf(text), options, nil); err != nil {
				t.Fatal(err)
			}
		})
	}
	// Both registers are longer than what is surveyed first.
	if extra := allocations(30_000) - allocations(10_000); extra > 20_000/10 {
		t.Errorf("20,000 more rows cost %v allocations", extra)
	}
}

func FuzzRead(f *testing.F) {
	text, options := madeUpFund(f, 16)
	f.Add(text)
	f.Add(join(inRussian(cellsOf(f, text)), ";", "\r\n") + "Итого;;;;;;;;;;1\n")
	f.Add(header + sound + "b,ops,life,m,1950-01-01,2020-01-01,\n,,,,,,100\n")
	options.Checks = &registerv1.CheckOptions{ExcludeInvalidRows: true}
	f.Fuzz(func(t *testing.T, text string) {
		options.Previous = filesOf(text)
		checks, rows := read(t, options, text)
		if _, err := proto.Marshal(checks); err != nil {
			t.Fatal(err)
		}
		if checks.GetRowsRead() != checks.GetFiles()[0].GetRows() || checks.GetPassed() != (Refusal(checks) == nil) ||
			checks.GetPassed() && int64(len(rows)) != checks.GetRowsValued() {
			t.Fatalf("%d rows were emitted for %v", len(rows), checks)
		}
	})
}
