package flowfile

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/services/internal/table"
)

const (
	header = "contract_id,category,kind,amount,direction,currency,probability,date\n"
	sound  = "1,ops_life,life_pension,10,out,RUB,1,2025-02-01\n"
)

func read(ctx context.Context, content string, refusal error) (flows []liability.OutsideFlow, warnings []fault.Warning, err error) {
	warnings, err = Read(ctx, table.FromBytes("flows.csv", []byte(content)), table.Options{}, func(f *liability.OutsideFlow) error {
		flows = append(flows, *f)
		return refusal
	})
	return flows, warnings, err
}

func TestEveryFormGivesTheSameFlows(t *testing.T) {
	day := calendar.MustParse
	want := []liability.OutsideFlow{
		{ContractID: "007", Category: category.OPSLife, Flow: cashflow.Flow{
			Kind: cashflow.LifePension, Direction: cashflow.Out, Currency: "RUB", Amount: 1250.5, Probability: 0.98, Date: day("2025-02-01")}},
		{ContractID: "008", Category: category.NPOAccumulation, Regime: category.RegimeLegacy, Scheme: "s", Payer: "p", Flow: cashflow.Flow{
			Kind: cashflow.Contribution, Direction: cashflow.In, Currency: "USD", Amount: 30, Probability: 1, PeriodStart: day("2025-03-01"), PeriodEnd: day("2025-03-31")}},
	}
	const columns = "contract_id,category,kind,amount,direction,currency,probability,date,period_start,period_end,payer,scheme,regime\n"
	for _, content := range []string{
		columns + "007,ops_life,life_pension,1250.50,out,,0.98,2025-02-01,,,,,\n008,npo_accumulation,contribution,30,in,USD,1,,2025-03-01,2025-03-31,p,s,legacy\n",
		columns + "007,CATEGORY_OPS_LIFE,FLOW_KIND_LIFE_PENSION,1250.5,DIRECTION_OUT,RUB,0.98,2025-02-01,,,,,\n" +
			"008,CATEGORY_NPO_ACCUMULATION,FLOW_KIND_CONTRIBUTION,30,DIRECTION_IN,USD,1,,2025-03-01,2025-03-31,p,s,REGIME_LEGACY\n",
		"Прогноз\nДоговор;Категория;Вид потока;Сумма;Направление;Валюта;Вероятность;Дата;Начало периода;Конец периода;Плательщик;Схема;Режим\n" +
			"007;ДПНП;Пожизненная пенсия;1 250,50;исходящий;643;98%;01.02.2025;;;;;\n008;ДПДН;взнос;30;входящий;840;100%;;01.03.2025;31.03.2025;p;s;legacy\n" +
			"Итого;;;1 280,50;;;;;;;;;\n",
	} {
		got, _, err := read(t.Context(), content, nil)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s\n%v\n%s", content, err, diff)
		}
	}
}

func TestEveryCauseIsReportedInOnePass(t *testing.T) {
	_, _, err := read(t.Context(), header+
		"1,ops_lif,life_pension,ten,out,RUB,1,2025-02-30\n"+
		"2,npo_life,life_pension,-5,out,RUB,1,2025-02-01\n"+
		strings.Repeat("3,ops_life,life_pension,5,out,RUB,98,2025-02-01\n", 100), nil)
	var got []string
	for _, e := range fault.All(err) {
		got = append(got, fmt.Sprint(e.Place.Row, " ", e.Place.Column, " ", e.Place.Value))
	}
	want := []string{
		"2 category ops_lif", "2 amount ten", "2 date 2025-02-30", "3 amount -5", "3 regime ",
		"4 probability 98", "5 probability 98", "6 probability 98", "7 probability 98", "8 probability 98", "0 probability ",
	}
	if diff := cmp.Diff(want, got); diff != "" || !strings.HasSuffix(err.Error(), "and 95 more like this") {
		t.Error(diff, err)
	}
}

func TestAFileWithoutFlowsOrDatesIsRefused(t *testing.T) {
	for content, reason := range map[string]fault.Reason{header: "EMPTY_FILE", strings.Replace(header, ",date", ",period_end", 1) + sound: "MISSING_COLUMN"} {
		if _, _, err := read(t.Context(), content, nil); err == nil || fault.All(err)[0].Reason != reason {
			t.Errorf("got %v, want %s", err, reason)
		}
	}
}

func TestUnusedColumnsAreListed(t *testing.T) {
	_, warnings, err := read(t.Context(), "note,"+header+"x,"+sound, nil)
	if err != nil || len(warnings) != 1 || !strings.HasSuffix(warnings[0].Message, "note") {
		t.Error(warnings, err)
	}
}

func TestTheCallersErrors(t *testing.T) {
	flows, _, err := read(t.Context(), header+sound+sound, fault.Precondition("NO_CURVE", "no curve"))
	if faults := fault.All(err); len(flows) != 2 || len(faults) != 2 || faults[1].Place.Row != 3 {
		t.Errorf("a fault must be placed, and reading go on: %v", err)
	}
	failure := errors.New("disk full")
	if flows, _, err := read(t.Context(), header+sound+sound, failure); len(flows) != 1 || !errors.Is(err, failure) {
		t.Errorf("a failure must end the reading: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := read(ctx, header+sound, nil); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}
