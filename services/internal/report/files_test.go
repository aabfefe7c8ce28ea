package report

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/internal/testfiles"
	"github.com/npfval/npfval/services/internal/wire"
)

// result returns what a command printed for the project's examples.
func result(t *testing.T, command string) *commonv1.File {
	return &commonv1.File{Name: command + ".json", Content: testfiles.Read(t, "testdata/"+command+".json")}
}

func TestEveryKindOfResultIsShown(t *testing.T) {
	in := Input{Outcome: exampleOutcome(t), Previous: outcomeAt(t, "2022-09-30"), PreviousYearEnd: outcomeAt(t, "2021-12-31")}
	in.Previous.Inputs.Basis.Schemes[0].DirectExpense, in.PreviousYearEnd.Inputs.Basis.Schemes[0].DirectExpense = 1, 2
	for _, command := range []string{"deficit", "deficit", "standard", "balance", "change", "roll-forward", "fee"} {
		in.Results = append(in.Results, result(t, command))
	}
	r := build(t, in)
	mustShow(t, r, en, "Their sum|−723,880.32|", "draft amendment", "Value|2,165,859.26|", "Payout reserve|6,815,343,000.00|",
		"entered by hand", "Returns follow|+365,820.93|9,187,555.72|", "by cause", "Contributions|+1,675,183.00|", "Income|169,800.00|")
	mustShow(t, r, ru, "Сумма слагаемых|−723 880,32|", "пункт 2¹ проекта", "Доход|169 800,00|")
	// Two languages make the longest names, and a repeated table needs a name of its own.
	sheets := strings.Join(workbook(t, r, both).GetSheetList(), "\n")
	for _, want := range []string{"Дефицит | Deficit\n", "Дефицит | Deficit 2\n", "К 30.09.2022 | Since 2022-09-30"} {
		if !strings.Contains(sheets, want) {
			t.Errorf("no sheet %q among:\n%s", want, sheets)
		}
	}
}

func TestResultsOfAnotherValuationAreRefused(t *testing.T) {
	mustRefuse(t, Check(Input{Results: []*commonv1.File{result(t, "deficit")}}, "2023-03-31"), "RESULT_OF_OTHER_DATE")
	other := exampleOutcome(t)
	lower(other, "0.01")
	_, err := New(Input{Outcome: other, Results: []*commonv1.File{result(t, "change")}})
	mustRefuse(t, err, "RESULT_OF_OTHER_VALUATION")
}

func TestFilesThatAreNotResultsAreRefused(t *testing.T) {
	check := func(content string) error {
		return Check(Input{Results: []*commonv1.File{file("x.json", content)}}, "2022-12-31")
	}
	mustRefuse(t, check("Income 169,800.00"), "INVALID_JSON")
	mustRefuse(t, check(`{"benchmark_income": "1", "incom": "2"}`), "INVALID_JSON")
	mustRefuse(t, check(`{"total": "1"}`), "UNKNOWN_RESULT")
	_, err := ReadOutcome(result(t, "fee"))
	mustRefuse(t, err, "NOT_A_VALUATION")
	_, err = New(Input{Outcome: exampleOutcome(t), Results: []*commonv1.File{file("x.json", `{"benchmark_income": "1e999999", "indicator": "0"}`)}})
	mustRefuse(t, err, "INVALID_NUMBER")
}

func TestABareResultInUTF16GivesAReportThatSaysWhatItLacks(t *testing.T) {
	text, err := wire.JSON(exampleOutcome(t).GetResult())
	if err == nil {
		text, err = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(text)
	}
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := ReadOutcome(&commonv1.File{Name: "result.json", Content: text})
	if err != nil {
		t.Fatal(err)
	}
	r := build(t, Input{Outcome: outcome})
	mustShow(t, r, en, "9,187,555.72")
	for _, gap := range []string{"data checks", "values of the assumptions", "yield curve"} {
		if !lacks(r, gap) {
			t.Errorf("%s: not listed as missing", gap)
		}
	}
}
