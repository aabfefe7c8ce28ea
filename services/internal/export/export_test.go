package export

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/parquet-go/parquet-go"
	"github.com/shopspring/decimal"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
)

func twoContracts() *aggregationv1.ContractValues {
	return &aggregationv1.ContractValues{
		ContractIds:   []string{"007", "=1+1"},
		PersonIds:     []string{`Ив"анов; 2`, ""},
		Schemes:       []string{"@npo", "ops"},
		SchemeIndexes: []uint32{1, 0},
		Values: &projectionv1.ValueBatch{
			Categories:     []commonv1.Category{commonv1.Category_CATEGORY_OPS_LIFE, commonv1.Category_CATEGORY_NPO_SOLIDARY},
			Regimes:        []commonv1.Regime{commonv1.Regime_REGIME_OPS, commonv1.Regime_REGIME_LEGACY},
			SolidaryMicros: []int64{0, 7_000_001},
			Kinds: []*projectionv1.KindColumn{
				{Kind: commonv1.FlowKind_FLOW_KIND_LIFE_PENSION, Micros: []int64{1_234_500_000, 0}},
				{Kind: commonv1.FlowKind_FLOW_KIND_CONTRIBUTION, Micros: []int64{-500_000, 0}},
				{Kind: commonv1.FlowKind_FLOW_KIND_CAP_ALLOWANCE, Micros: []int64{9_000_000, 0}},
			},
		},
	}
}

// manyContracts has eight kinds in every row, as an account not yet in payment does.
func manyContracts(rows int) *aggregationv1.ContractValues {
	random := rand.New(rand.NewPCG(1, 2))
	batch := &aggregationv1.ContractValues{Values: &projectionv1.ValueBatch{}}
	for kind := range 8 {
		batch.Values.Kinds = append(batch.Values.Kinds, &projectionv1.KindColumn{Kind: commonv1.FlowKind(2*kind + 1)})
	}
	for row := range rows {
		batch.ContractIds = append(batch.ContractIds, fmt.Sprintf("C%08d", row))
		batch.Values.Categories = append(batch.Values.Categories, commonv1.Category_CATEGORY_OPS_ACCUMULATION)
		batch.Values.Regimes = append(batch.Values.Regimes, commonv1.Regime_REGIME_OPS)
		for i, column := range batch.Values.Kinds {
			column.Micros = append(column.Micros, random.Int64N(1e12>>(2*i)))
		}
	}
	return batch
}

type contractWriter interface {
	Write(*aggregationv1.ContractValues) error
	Close() error
}

func writeAll(tb testing.TB, w contractWriter, batches ...*aggregationv1.ContractValues) {
	tb.Helper()
	for _, batch := range batches {
		if err := w.Write(batch); err != nil {
			tb.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		tb.Fatal(err)
	}
}

const contractsHeader = "contract_id,person_id,scheme,category,regime,gross_value,solidary_value,life_pension,term_pension,exhaustion_pension," +
	"lump_sum,heirs,transfer,surrender,hardship,boundary_value,other_payable,contribution,direct_expense,indirect_expense," +
	"guarantee_contribution,investment_expense,guarantee_cost,fund_fee,cap_allowance"

func TestContractsCSV(t *testing.T) {
	for style, want := range map[Style]string{
		Plain: contractsHeader + "\n" +
			`007,"Ив""анов; 2",ops,ops_life,ops,1234.000000,0,1234.500000,0,0,0,0,0,0,0,0,0,-0.500000,0,0,0,0,0,0,9.000000` + "\n" +
			`'=1+1,,'@npo,npo_solidary,legacy,7.000001,7.000001` + strings.Repeat(",0", 18) + "\n",
		RussianExcel: "\ufeff" + strings.ReplaceAll(contractsHeader, ",", ";") + "\r\n" +
			`"=""007""";"Ив""анов; 2";ops;ops_life;ops;1234,000000;0;1234,500000;0;0;0;0;0;0;0;0;0;-0,500000;0;0;0;0;0;0;9,000000` + "\r\n" +
			`'=1+1;;'@npo;npo_solidary;legacy;7,000001;7,000001` + strings.Repeat(";0", 18) + "\r\n",
	} {
		var got bytes.Buffer
		writeAll(t, NewContractsCSV(&got, style), twoContracts())
		if diff := cmp.Diff(want, got.String()); diff != "" {
			t.Errorf("%s: %s", style, diff)
		}
	}
}

func TestNoContractsLeaveTheHeader(t *testing.T) {
	var got bytes.Buffer
	writeAll(t, NewContractsCSV(&got, Plain))
	if got.String() != contractsHeader+"\n" {
		t.Errorf("got %q", &got)
	}
}

func TestLargeBatchesKeepTheirOrder(t *testing.T) {
	const rows = 5*rowsInPart + 3
	batch := manyContracts(rows)
	var text bytes.Buffer
	writeAll(t, NewContractsCSV(&text, Plain), twoContracts(), batch)
	records, err := csv.NewReader(&text).ReadAll()
	if err != nil || len(records) != 3+rows {
		t.Fatalf("%d records, error %v", len(records), err)
	}
	for row, record := range records[3:] {
		var total int64
		for _, column := range batch.Values.Kinds {
			total += column.Micros[row]
		}
		if want := decimal.New(total, -6).StringFixed(6); record[0] != batch.ContractIds[row] || record[5] != want {
			t.Fatalf("row %d is %v, want %s with %s", row, record, batch.ContractIds[row], want)
		}
	}
}

func TestMicrosAreWrittenExactly(t *testing.T) {
	values := []int64{math.MinInt64, math.MaxInt64}
	for power := int64(1); power < 1e18; power *= 10 {
		values = append(values, power, power-1, -power)
	}
	random := rand.New(rand.NewPCG(3, 4))
	for range 20000 {
		values = append(values, int64(random.Uint64())>>random.IntN(64))
	}
	for _, value := range values {
		if got, want := string(appendMicros(nil, value, '.')), decimal.New(value, -6).StringFixed(6); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	for _, c := range []struct{ text, plain, excel string }{
		{"A-1", "A-1", "A-1"},
		{"Д/15", "Д/15", "Д/15"},
		{"1-2", "1-2", `"=""1-2"""`},
		{`1"&A1&"`, `"1""&A1&"""`, `"1""&A1&"""`},
		{"+7", "'+7", "'+7"},
		{"-7", "'-7", "'-7"},
		{"@SUM(A1)", "'@SUM(A1)", "'@SUM(A1)"},
		{" =1", "' =1", "' =1"},
		{"＝1", "'＝1", "'＝1"},
		{"\t=1", "\"'\t=1\"", "\"'\t=1\""},
		{"'a", "''a", "''a"},
		{"a\n=1", "\"a\n=1\"", "\"a\n=1\""},
	} {
		if plain, excel := string(Plain.appendText(nil, c.text)), string(RussianExcel.appendText(nil, c.text)); plain != c.plain || excel != c.excel {
			t.Errorf("%q gives %q and %q, want %q and %q", c.text, plain, excel, c.plain, c.excel)
		}
	}
}

func TestUnsoundBatchesAreRefused(t *testing.T) {
	for name, spoil := range map[string]func(*aggregationv1.ContractValues){
		"short people":   func(b *aggregationv1.ContractValues) { b.PersonIds = b.PersonIds[:1] },
		"no such scheme": func(b *aggregationv1.ContractValues) { b.SchemeIndexes[0] = 2 },
		"short kind":     func(b *aggregationv1.ContractValues) { b.Values.Kinds[0].Micros = nil },
		"unknown kind":   func(b *aggregationv1.ContractValues) { b.Values.Kinds[0].Kind = 99 },
		"huge total":     func(b *aggregationv1.ContractValues) { b.Values.SolidaryMicros[0] = math.MaxInt64 },
	} {
		batch := twoContracts()
		spoil(batch)
		if NewContractsCSV(io.Discard, Plain).Write(batch) == nil || NewContractsParquet(io.Discard).Write(batch) == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}

func TestFailedWritesAreReported(t *testing.T) {
	reader, closed := io.Pipe()
	reader.Close()
	for _, err := range []error{NewContractsCSV(closed, Plain).Write(twoContracts()), WriteCashflows(closed, &aggregationv1.Outcome{Result: &aggregationv1.Result{Date: "2024-12-31"}}, Plain)} {
		if !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("got %v", err)
		}
	}
}

func TestContractsParquet(t *testing.T) {
	var file bytes.Buffer
	large := manyContracts(rowsInGroup)
	writeAll(t, NewContractsParquet(&file), large, twoContracts())
	type row struct {
		ID           string `parquet:"contract_id"`
		Category     string `parquet:"category"`
		Gross        int64  `parquet:"gross_value,decimal(6:18)"`
		Contribution int64  `parquet:"contribution,decimal(6:18)"`
	}
	rows, err := parquet.Read[row](bytes.NewReader(file.Bytes()), int64(file.Len()))
	if err != nil || len(rows) != rowsInGroup+2 {
		t.Fatalf("%d rows, error %v", len(rows), err)
	}
	want := []row{{"007", "ops_life", 1_234_000_000, -500_000}, {"=1+1", "npo_solidary", 7_000_001, 0}}
	if diff := cmp.Diff(want, rows[rowsInGroup:]); diff != "" {
		t.Error(diff)
	}
}

func TestCashflows(t *testing.T) {
	flows := &aggregationv1.Outcome{Result: &aggregationv1.Result{Date: "2024-12-31"}, MonthlyFlows: []*aggregationv1.MonthlySeries{{
		Category: commonv1.Category_CATEGORY_DS_LIFE, Kind: commonv1.FlowKind_FLOW_KIND_CONTRIBUTION, Currency: "USD",
		Amounts: []string{"-1.50", "0.00"}, RoubleAmounts: []string{"-150.00", "0.00"}, PresentValues: []string{"-1+A1", "0.00"},
	}}}
	for style, want := range map[Style]string{
		Plain:        "1,2025-01-01,2025-01-31,ds_life,contribution,USD,-1.50,-150.00,'-1+A1\n",
		RussianExcel: "1;01.01.2025;31.01.2025;ds_life;contribution;USD;-1,50;-150,00;'-1+A1\r\n",
	} {
		var text strings.Builder
		if err := WriteCashflows(&text, flows, style); err != nil {
			t.Fatal(err)
		}
		if header, got, _ := strings.Cut(text.String(), "\n"); got != want || !strings.Contains(header, "period_start") {
			t.Errorf("%s: got %q, want %q", style, &text, want)
		}
	}
}

// BenchmarkContractsCSV compares the writer with encoding/csv and strconv on the same rows.
func BenchmarkContractsCSV(b *testing.B) {
	const rows = 1 << 16
	batch := manyContracts(rows)
	start := time.Now()
	standard := csv.NewWriter(io.Discard)
	for row, id := range batch.ContractIds {
		record := append(make([]string, 0, 24), id, "", "ops_accumulation", "ops")
		for _, column := range batch.Values.Kinds {
			record = append(record, strconv.FormatFloat(float64(column.Micros[row])/1e6, 'f', 6, 64), "0")
		}
		if err := standard.Write(record); err != nil {
			b.Fatal(err)
		}
	}
	baseline := time.Since(start)
	writer := NewContractsCSV(io.Discard, Plain)
	for b.Loop() {
		writeAll(b, writer, batch)
	}
	each := b.Elapsed() / time.Duration(b.N)
	b.ReportMetric(float64(each)/rows, "ns/row")
	b.ReportMetric(float64(baseline)/float64(each), "x-standard-library")
}
