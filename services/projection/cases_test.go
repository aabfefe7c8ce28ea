package projection_test

import (
	"bytes"
	"context"
	"encoding/csv"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/contract"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/services/internal/basisfile"
	"github.com/npfval/npfval/services/internal/register"
	"github.com/npfval/npfval/services/internal/table"
	"github.com/npfval/npfval/services/internal/testfiles"
	"github.com/npfval/npfval/services/internal/wire"
	"github.com/npfval/npfval/services/projection"
)

// referenceCase is a made-up fund whose values come from an independent implementation of the model.
type referenceCase struct {
	date      calendar.Date
	setup     *projectionv1.ProjectionSetup
	contracts []contract.Contract
	ids       []string
}

// readCase takes the inputs that the case's command line names.
func readCase(t *testing.T, dir string) referenceCase {
	read := func(path string) (*commonv1.File, error) {
		return &commonv1.File{Name: filepath.Base(path), Content: testfiles.Read(t, path)}, nil
	}
	file := func(path string) *commonv1.File {
		f, _ := read(testfiles.Root(t, path))
		return f
	}
	var c referenceCase
	market, words := &curvev1.MarketInputs{}, strings.Fields(string(testfiles.Read(t, filepath.Join(dir, "command.txt"))))
	for i, word := range words {
		switch word {
		case "--date":
			c.date = calendar.MustParse(words[i+1])
		case "--fx":
			market.ExchangeRateFiles = append(market.ExchangeRateFiles, file(words[i+1]))
		case "--curve":
			code, path, _ := strings.Cut(words[i+1], "=")
			market.CurveFiles = append(market.CurveFiles, &curvev1.CurveFile{Currency: code, File: file(path)})
		}
	}
	files, err := basisfile.Collect("basis.yaml", func(name string) (*commonv1.File, error) { return read(filepath.Join(dir, name)) })
	check(t, err)
	b, err := basisfile.Parse(files)
	check(t, err)
	c.setup = &projectionv1.ProjectionSetup{Snapshot: snapshotOf(t, c.date.String(), market), Basis: wire.BasisToProto(b)}

	source := table.Source{Name: "contracts.csv", Reader: bytes.NewReader(testfiles.Read(t, filepath.Join(dir, "contracts.csv")))}
	checks, err := register.Read(t.Context(), func(yield func(table.Source, error) bool) { yield(source, nil) },
		register.Options{Date: c.date, Basis: b, Workers: 1}, func(_ context.Context, batch *register.Batch) error {
			c.contracts = append(c.contracts, batch.Contracts...)
			for i := range batch.Contracts {
				c.ids = append(c.ids, string(batch.ContractID(i)))
			}
			return nil
		})
	check(t, err)
	check(t, register.Refusal(checks))
	return c
}

// readExpected returns the last column of a table, keyed by the others.
func readExpected(t *testing.T, path string) map[string]float64 {
	rows, err := csv.NewReader(bytes.NewReader(testfiles.Read(t, path))).ReadAll()
	check(t, err)
	expected := map[string]float64{}
	for _, row := range rows[1:] {
		last := len(row) - 1
		expected[strings.Join(row[:last], " ")], err = strconv.ParseFloat(row[last], 64)
		check(t, err)
	}
	return expected
}

func compare(t *testing.T, what string, got, want map[string]float64, tolerance float64) {
	t.Helper()
	if len(want) < 100 {
		t.Fatalf("only %d %s are expected", len(want), what)
	}
	for _, keys := range []map[string]float64{got, want} {
		for key := range keys {
			if !(math.Abs(got[key]-want[key]) <= tolerance) {
				t.Fatalf("%s, %s: got %.6f, want %.6f", what, key, got[key], want[key])
			}
		}
	}
}

func TestTheReferenceCases(t *testing.T) {
	dirs, err := filepath.Glob(testfiles.Shared(t, "cases", "*"))
	if err != nil || len(dirs) == 0 {
		t.Fatal("there are no cases", err)
	}
	client := startWorker(t, projection.Config{})
	for _, dir := range dirs {
		t.Run(filepath.Base(dir), func(t *testing.T) {
			c := readCase(t, dir)
			for _, plain := range []bool{false, true} {
				c.setup.ReturnValues, c.setup.PlainPath = true, plain
				a, err := project(t, client, requests(c.setup, c.contracts, 40))
				check(t, err)
				compare(t, "values", c.values(a), readExpected(t, filepath.Join(dir, "expected-contracts.csv")), 0.001)
			}
			c.setup.ReturnValues, c.setup.ReturnFlows = false, true
			a, err := project(t, client, requests(c.setup, c.contracts[:23], 10))
			check(t, err)
			compare(t, "flows", c.flows(t, a), readExpected(t, filepath.Join(dir, "expected-flows.csv")), 1e-5)
		})
	}
}

func (c referenceCase) values(a answers) map[string]float64 {
	values := map[string]float64{}
	for _, batch := range a.values {
		ids := c.ids[batch.GetFirstRow()-1:]
		for _, column := range batch.GetKinds() {
			for i, micros := range column.GetMicros() {
				values[ids[i]+" "+cashflow.Kind(column.GetKind()).String()] += money.Micro(micros).Float()
			}
		}
	}
	return values
}

// flows sums what the case lists: the first 23 rows' flows of the first 26 months and of every 60th.
func (c referenceCase) flows(t *testing.T, a answers) map[string]float64 {
	flows, timeline := map[string]float64{}, calendar.NewTimeline(c.date)
	for _, batch := range a.flows {
		byContract, err := wire.FlowsFromProto(batch)
		check(t, err)
		for i, list := range byContract {
			id := c.ids[int(batch.GetFirstRow())-1+i]
			for _, f := range list {
				if term := timeline.Term(f.Date); id <= "C000023" && (term < 26 || term%60 == 0) {
					flows[strings.Join([]string{id, f.Date.String(), f.Kind.String(), string(f.Currency)}, " ")] += f.Expected()
				}
			}
		}
	}
	return flows
}
