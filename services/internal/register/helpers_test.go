package register

import (
	"context"
	"encoding/csv"
	"fmt"
	"iter"
	"strings"
	"sync"
	"testing"

	"go.uber.org/goleak"
	"golang.org/x/text/encoding"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/pkg/mortality"
	"github.com/npfval/npfval/services/internal/generate"
	"github.com/npfval/npfval/services/internal/table"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m, goleak.IgnoreCurrent()) }

var valuation = calendar.MustParse("2024-12-31")

// plainOptions has a basis with one scheme for each line, named after it.
func plainOptions() Options {
	b := &basis.Basis{
		Mortality: map[basis.MortalityName]*mortality.Assumption{"m": {Tables: mortality.Both(mortality.Table{Q: make([]float64, 101)})}},
		Regimes:   map[category.Regime]*basis.Fees{category.RegimeOPS: {}, category.RegimeLegacy: {}, category.RegimeReformed: {}},
		Schemes:   map[basis.SchemeName]*basis.Scheme{},
	}
	for _, line := range category.Lines() {
		b.Schemes[basis.SchemeName(line.String())] = &basis.Scheme{
			Line: line, Mortality: "m", RetirementAge: mortality.Both(basis.Given(60)), Payouts: []basis.Payout{{Form: basis.FormLumpSum, Share: 1}},
		}
	}
	return Options{Date: valuation, Basis: b}
}

// madeUpFund returns a register as CSV, and the options that it passes under.
func madeUpFund(tb testing.TB, rows int) (string, Options) {
	tb.Helper()
	fund := generate.Options{Contracts: rows, Seed: 7, Date: valuation, ForeignCurrencies: true}
	b, err := generate.Basis(fund)
	var text strings.Builder
	if err != nil || generate.WriteCSV(&text, fund) != nil {
		tb.Fatal(err)
	}
	return text.String(), Options{Date: valuation, Basis: b}
}

func sourcesOf(sources ...table.Source) iter.Seq2[table.Source, error] {
	return func(yield func(table.Source, error) bool) {
		for _, source := range sources {
			if !yield(source, nil) {
				return
			}
		}
	}
}

// filesOf names the texts a.csv, b.csv and so on.
func filesOf(texts ...string) iter.Seq2[table.Source, error] {
	var sources []table.Source
	for i, text := range texts {
		sources = append(sources, table.FromBytes(string(rune('a'+i))+".csv", []byte(text)))
	}
	return sourcesOf(sources...)
}

type emitted struct {
	ID, Person string
	Contract   contract.Contract
}

// read returns the checks, and what was emitted, in order of sequence.
func read(tb testing.TB, options Options, texts ...string) (*registerv1.DataChecks, []emitted) {
	tb.Helper()
	var rows []emitted
	var next int64
	turn := sync.NewCond(&sync.Mutex{})
	checks, err := Read(tb.Context(), filesOf(texts...), options, func(_ context.Context, batch *Batch) error {
		turn.L.Lock()
		defer turn.L.Unlock()
		for batch.Sequence != next {
			turn.Wait()
		}
		for i, c := range batch.Contracts {
			rows = append(rows, emitted{string(batch.ContractID(i)), string(batch.PersonID(i)), c})
		}
		next++
		turn.Broadcast()
		return nil
	})
	if err != nil {
		tb.Fatal(err)
	}
	return checks, rows
}

// summary lists the problems as "REASON column ×count @row"; a warning's reason is in lower case.
func summary(checks *registerv1.DataChecks) string {
	var lines []string
	for _, group := range checks.GetProblems() {
		reason := group.GetReason()
		if !isError(group) {
			reason = strings.ToLower(reason)
		}
		lines = append(lines, fmt.Sprintf("%s ×%d @%d", strings.TrimSpace(reason+" "+group.GetColumn()), group.GetCount(), group.GetExamples()[0].GetRow()))
	}
	return strings.Join(lines, "; ")
}

func cellsOf(tb testing.TB, text string) [][]string {
	tb.Helper()
	cells, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		tb.Fatal(err)
	}
	return cells
}

func join(cells [][]string, delimiter, lineEnd string) string {
	var text strings.Builder
	for _, row := range cells {
		text.WriteString(strings.Join(row, delimiter) + lineEnd)
	}
	return text.String()
}

func encode(tb testing.TB, to encoding.Encoding, text string) []byte {
	tb.Helper()
	encoded, err := to.NewEncoder().Bytes([]byte(text))
	if err != nil {
		tb.Fatal(err)
	}
	return encoded
}

var russianWords = map[string]string{
	"contract_id": "№ договора", "scheme": "Схема", "stage": "Этап", "sex": "Пол", "birth_date": "Дата рождения", "start_date": "Дата начала",
	"end_date": "Дата прекращения", "balance": "Остаток, руб.", "pension": "Размер пенсии", "snils": "СНИЛС", "guaranteed_rate": "Гарантированная доходность",
	"male": "М", "female": "Ж", "true": "Да", "accumulation": "Накопление", "life": "Пожизненная", "term": "Срочная", "exhaustion": "До исчерпания",
	"solidary": "Солидарный счёт", "payable": "К выплате", "USD": "840", "heirs": "Правопреемники",
}

// inRussian rewrites a clean register's cells, in place, as 1C writes them.
func inRussian(cells [][]string) [][]string {
	for i := len(cells) - 1; i >= 0; i-- {
		for j, cell := range cells[i] {
			switch column := columnByName[cells[0][j]]; {
			case russianWords[cell] != "" && (column != scheme || i == 0):
				cell = russianWords[cell]
			case cell == "" || i == 0:
			case column >= birthDate && column <= deathDate:
				cell = cell[8:] + "." + cell[5:7] + "." + cell[:4] + " 0:00:00"
			case column >= guaranteedRate:
				whole, fraction, _ := strings.Cut(cell, ".")
				for end := len(whole) - 3; end > 0 && whole[end-1] != '-'; end -= 3 {
					whole = whole[:end] + "\u00A0" + whole[end:]
				}
				cell = whole + "," + fraction + "00"[min(len(fraction), 2):]
			}
			cells[i][j] = cell
		}
	}
	return cells
}
