package marketfile

import (
	"archive/zip"
	"bytes"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/curve/internal/series"
	"github.com/npfval/npfval/services/internal/testfiles"
)

// moexClose is what the formula gives for the fixtures' parameters of 20 December.
const moexClose = "2024-12-20 0.25=11.3 0.5=11.45 0.75=11.59 1=11.72 2=12.11 3=12.32 5=12.53 7=12.61 10=12.64 15=12.72 20=12.76 30=12.73"

var (
	rouble   = Claim{Currency: currency.RUB}
	dollar   = Claim{Currency: currency.USD}
	yuan     = Claim{Currency: currency.CNY}
	anyYuan  = Claim{Currency: currency.CNY, AllowYieldsToMaturity: true}
	yuanDay  = Claim{Currency: currency.CNY, Date: calendar.MustParse("2024-12-20")}
	exchange = Claim{}
)

func read(content string, claim Claim) (series.File, error) {
	if claim == exchange {
		return ExchangeRates("folder/file", []byte(content))
	}
	return Curve("folder/file", []byte(content), claim)
}

func fixture(tb testing.TB, name string, replacements ...string) string {
	tb.Helper()
	return strings.NewReplacer(replacements...).Replace(string(testfiles.Read(tb, filepath.Join("testdata", name))))
}

func encoded(tb testing.TB, text string, to encoding.Encoding) string {
	tb.Helper()
	text, err := to.NewEncoder().String(text)
	if err != nil {
		tb.Fatal(err)
	}
	return text
}

func zipped(tb testing.TB, name, content string) string {
	tb.Helper()
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	member, err := archive.Create(name)
	if err == nil {
		_, err = member.Write([]byte(content))
	}
	if err != nil || archive.Close() != nil {
		tb.Fatal(err)
	}
	return packed.String()
}

// describe writes a file's format and values, with rates in percent and a question mark on a provisional day.
func describe(file series.File) string {
	text := file.Origin.Format
	for _, key := range file.Set.Keys() {
		text += " " + strings.TrimSpace(string(key.Currency)+" "+key.Yield.String())
		for day := range days(file.Set[key]) {
			if text += " " + day[0].Date.String(); day[0].Provisional {
				text += "?"
			}
			for _, v := range day {
				if key.IsExchange() {
					text += fmt.Sprintf(" %v", v.Rate)
				} else {
					text += fmt.Sprintf(" %.4g=%.10g", v.Years, 100*v.Rate)
				}
			}
		}
	}
	return text
}

type sample struct {
	content string
	claim   Claim
	// want is a good file's description, or a bad one's reason and then words of its error.
	want string
}

func goodFiles(tb testing.TB) map[string]sample {
	const (
		archive = "moex-archive RUB spot 2024-12-19 0.25=10.52 0.5=10.52 0.75=10.52 1=10.52 2=10.52 3=10.52 5=10.52 7=10.52 10=10.52 15=10.52 20=10.52 30=10.52 " + moexClose
		table   = "cbr-yields RUB spot 2024-12-19 0.25=11 1=11.45 2024-12-20 0.25=11.05 1=11.5 30=12.75"
		spot    = " CNY spot 2024-12-20 0.5=1.25 1=1.5 10=2.75"
		year    = "chinabond-year CNY to_maturity 2024-12-20 0=1.1 1=1.5 10=2.7"
		par     = " USD par 2025-02-03 0.08333=4.11 1=4.21 30=4.91 2025-03-04 0.08333=4.1 0.125=4.15 1=4.2 30=4.9"
		plain   = "plain RUB spot 2024-12-19 0.5=9.5 1=10.25 10=11 2024-12-20 0.5=9.6 1=10.35 10=11.1"
		rates   = " CNY 2024-12-20 12.345 USD 2024-12-20 90.5"
	)
	intraday := `["2024-12-20", "13:00:00", 1300, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0]`
	return map[string]sample{
		"archive":                 {fixture(tb, "moex-archive.csv"), rouble, archive},
		"archive, zipped":         {zipped(tb, "dynamic.csv", fixture(tb, "moex-archive.csv")), rouble, archive},
		"archive without a title": {fixture(tb, "moex-archive.csv", "params\n\n", ""), rouble, archive},
		"ISS":                     {fixture(tb, "moex-iss.json"), rouble, "moex-iss RUB spot " + moexClose},
		"ISS during trading":      {fixture(tb, "moex-iss.json", "18:39:59", "13:00:09"), rouble, "moex-iss RUB spot " + strings.Replace(moexClose, "-20", "-20?", 1)},
		"ISS, a day's rows":       {strings.ToLower(fixture(tb, "moex-iss.json", "[[", "["+intraday+", [")), rouble, "moex-iss RUB spot " + moexClose},
		"the Bank's page":         {fixture(tb, "cbr-yields.html"), rouble, table},
		"the Bank's page, 1251":   {encoded(tb, fixture(tb, "cbr-yields.html"), charmap.Windows1251), rouble, table},
		"the Bank's table from Excel": {
			encoded(tb, "Дата;Срок до погашения, лет;;\r\n;0,25;1;30\r\n20.12.2024;11,05;11,5;12,75\r\n19.12.2024;11;11,45;\r\n", charmap.Windows1251), rouble, table,
		},
		"ChinaBond's reply":      {fixture(tb, "chinabond-spot.json"), yuan, "chinabond-json" + spot},
		"ChinaBond's day":        {fixture(tb, "chinabond-day.csv"), yuanDay, "chinabond-day" + spot},
		"ChinaBond's history":    {fixture(tb, "chinabond-history.csv"), anyYuan, "chinabond-history CNY to_maturity 2024-12-20 0.25=1.2 1=1.5 10=2.7"},
		"ChinaBond's year":       {fixture(tb, "chinabond-year.csv"), anyYuan, year},
		"ChinaBond's year, GBK":  {encoded(tb, fixture(tb, "chinabond-year.csv"), simplifiedchinese.GBK), anyYuan, year},
		"Treasury, month first":  {fixture(tb, "treasury.csv"), dollar, "treasury-csv" + par},
		"Treasury, short years":  {fixture(tb, "treasury.csv", "/2025", "/25", ",,", ",N/A,"), dollar, "treasury-csv" + par},
		"Treasury, XML":          {fixture(tb, "treasury.xml"), dollar, "treasury-xml" + par},
		"Treasury near zero":     {"Date,1 Mo,1 Yr\n06/15/2021,0.02,0.08\n", dollar, "treasury-csv USD par 2021-06-15 0.08333=0.02 1=0.08"},
		"plain":                  {fixture(tb, "plain.csv"), rouble, plain},
		"plain, twice over":      {fixture(tb, "plain.csv") + fixture(tb, "plain.csv"), rouble, plain},
		"plain from pandas":      {",date,10,0.5,1,note\n0,2024-12-20,11.1,9.6,10.35,close\n1,2024-12-19,11,9.5,10.25,\n", rouble, plain},
		"plain from Excel":       {"Кривая;;;\nДата;6 мес;1 год;10 лет\n19.12.2024;9,50%;10,25%;11%\n20.12.2024;9,60%;10,35%;11,10%\nИсточник: свой расчёт;;;\n", rouble, plain},
		"plain, three decimals":  {"date;1\n20.12.2024;10,125\n", rouble, "plain RUB spot 2024-12-20 1=10.125"},
		"plain, zero or below":   {"date,1,2\n2024-12-19,0,0\n2024-12-20,-1,0\n", rouble, "plain RUB spot 2024-12-19 1=0 2=0 2024-12-20 1=-1 2=0"},
		"exchange rates":         {fixture(tb, "plain-fx.csv"), exchange, "plain-fx" + rates},
		"exchange from Excel":    {"Дата;Валюта;Номинал;Курс\n20.12.2024;usd;1;90,5\n20.12.2024;CNY;10;123,45\n20.12.2024;RUB;1;1\n", exchange, "plain-fx" + rates},
		"the Bank's day":         {encoded(tb, fixture(tb, "cbr-fx-daily.xml"), charmap.Windows1251), exchange, "cbr-fx-daily" + rates},
		"the Bank's day, UTF-8":  {fixture(tb, "cbr-fx-daily.xml"), exchange, "cbr-fx-daily" + rates},
		"a nominal that changes": {fixture(tb, "cbr-fx-range.xml"), exchange, "cbr-fx-range CNY 2024-12-19 9.95 2024-12-20 10.05"},
	}
}

func badFiles(tb testing.TB) map[string]sample {
	const guard = "<html><head><title>Just a moment</title><script>x()</script></head><body>Checking your browser</body></html>"
	half := func(text string) string { return text[:len(text)*3/4] }
	return map[string]sample{
		"bill rates":             {"Date,4 WEEKS BANK DISCOUNT,4 WEEKS COUPON EQUIVALENT\n11/25/2024,4.5,4.6\n", dollar, "BILL_RATES"},
		"bill rates, XML":        {fixture(tb, "treasury.xml", "YieldCurveRate", "BillRate"), dollar, "BILL_RATES"},
		"real yields, XML":       {fixture(tb, "treasury.xml", "YieldCurve", "RealYieldCurve"), dollar, "NOT_A_CURVE RealYield"},
		"an older year's rows":   {fixture(tb, "treasury.csv") + "12/31/2024,4.1,4.2,4.9,\n", dollar, "SHIFTED_COLUMNS row 4, column 1.5 Month"},
		"a later year's rows":    {fixture(tb, "treasury.csv") + "12/31/2025,4.1,4.2,4.3,4.4,4.9\n", dollar, "SHIFTED_COLUMNS row 4"},
		"a lost cell":            {fixture(tb, "plain.csv", "9.5,", ""), rouble, "SHIFTED_COLUMNS row 2"},
		"fractions":              {"date,1,10\n2024-12-20,0.1858,0.15\n", rouble, "FRACTIONS_FOR_PERCENTS 2024-12-20"},
		"one day of fractions":   {"date,1,10\n2024-12-19,4.2,4.5\n2024-12-20,0.042,0.045\n", dollar, "FRACTIONS_FOR_PERCENTS 2024-12-20"},
		"basis points":           {"date,1\n2024-12-20,1858\n", rouble, "INVALID_RATE row 2"},
		"tenors in months":       {"date,12,360\n2024-12-20,10,11\n", rouble, "INVALID_TENOR 360"},
		"a mistyped tenor":       {"date,1,1O\n2024-12-20,10,11\n", rouble, "INVALID_TENOR 1O"},
		"a tenor twice":          {"date,1,12m\n2024-12-20,10,11\n", rouble, "INVALID_TENOR second"},
		"a day twice":            {fixture(tb, "plain.csv") + "2024-12-19,9.5,10.26,11\n", rouble, "CONFLICTING_VALUES in row 2"},
		"a row run together":     {fixture(tb, "plain.csv") + "2024-12-21 9.6\n", rouble, "INVALID_DATE row 4"},
		"a row of no curve":      {fixture(tb, "chinabond-history.csv") + ",2024-12-19,1,2,3\n", anyYuan, "MISSING_VALUE row 4"},
		"endless columns":        {"date" + strings.Repeat(",1", 6001) + "\n", rouble, "TOO_MANY_TENORS"},
		"NaN":                    {"date,1\n2024-12-20,NaN\n", rouble, "INVALID_NUMBER row 2, column 1"},
		"no such day":            {"date,1\n2023-02-29,10\n", rouble, "INVALID_DATE row 2"},
		"an open order":          {"date,1\n03/04/2024,10\n", rouble, "AMBIGUOUS_DATE YYYY-MM-DD"},
		"a cut table":            {fixture(tb, "plain.csv") + "2024-12-21,9.6,1", rouble, "DAMAGED_FILE row 4"},
		"cut JSON":               {half(fixture(tb, "moex-iss.json")), rouble, "DAMAGED_FILE"},
		"cut XML":                {half(fixture(tb, "treasury.xml")), dollar, "DAMAGED_FILE"},
		"a cut page":             {half(fixture(tb, "cbr-yields.html")), rouble, "DAMAGED_FILE"},
		"a protection page":      {guard, rouble, "ERROR_PAGE Just a moment Checking your browser"},
		"a protection page, FX":  {guard, exchange, "ERROR_PAGE Just a moment"},
		"an error in JSON":       {`{"error": "rate limit"}`, yuan, "ERROR_PAGE rate limit"},
		"an error in text":       {"Access denied\n", dollar, "NOT_A_CURVE Access denied"},
		"the Bank's error":       {"<ValCurs>Error in parameters</ValCurs>", exchange, "ERROR_PAGE Error in parameters"},
		"a holiday":              {"[]", yuan, "NO_VALUES"},
		"a header alone":         {"date,1,2\n", rouble, "NO_VALUES"},
		"MOEX for dollars":       {fixture(tb, "moex-archive.csv"), dollar, "WRONG_CURRENCY is the RUB curve"},
		"the Treasury for yuan":  {fixture(tb, "treasury.xml"), yuan, "WRONG_CURRENCY is the USD curve"},
		"ChinaBond for roubles":  {fixture(tb, "chinabond-spot.json"), rouble, "WRONG_CURRENCY is the CNY curve"},
		"plain yuan for roubles": {"date,1,2,3,5,7,10,15,20,30,40,50\n2024-12-20,1,1.1,1.2,1.3,1.4,1.5,1.6,1.7,1.8,1.9,2\n", rouble, "WRONG_CURRENCY CNY"},
		"exchange rates":         {fixture(tb, "cbr-fx-daily.xml"), dollar, "NOT_A_CURVE --fx"},
		"plain exchange rates":   {fixture(tb, "plain-fx.csv"), dollar, "NOT_A_CURVE --fx"},
		"MOEX's prices":          {"tradedate;secid;price\n20.12.2024;SU00000;99,5\n", rouble, "NOT_A_CURVE dynamic.csv"},
		"ISS without parameters": {`{"yearyields": {"columns": ["period"], "data": []}}`, rouble, "NOT_A_CURVE 20 years"},
		"a null parameter":       {fixture(tb, "moex-iss.json", "80.125", "null"), rouble, "INVALID_NUMBER B3"},
		"a lost parameter":       {fixture(tb, "moex-archive.csv", "G7", "X"), rouble, "NOT_A_CURVE G7"},
		"yields to maturity":     {fixture(tb, "chinabond-history.csv"), yuan, "YIELDS_TO_MATURITY --allow-yields-to-maturity"},
		"a year of the same":     {fixture(tb, "chinabond-year.csv"), yuan, "YIELDS_TO_MATURITY"},
		"a reply of the same":    {fixture(tb, "chinabond-spot.json", "(即期)", ""), yuan, "YIELDS_TO_MATURITY"},
		"forwards":               {fixture(tb, "chinabond-spot.json", "(即期)", "(远期的即期)"), anyYuan, "NOT_A_CURVE 远期"},
		"a day without its date": {fixture(tb, "chinabond-day.csv"), yuan, "MISSING_DATE CNY@"},
		"a needless date":        {fixture(tb, "chinabond-spot.json"), yuanDay, "NEEDLESS_DATE"},
		"a rate of zero":         {fixture(tb, "plain-fx.csv", "90.5", "0"), exchange, "INVALID_RATE row 2"},
		"dollars for a rouble":   {fixture(tb, "plain-fx.csv", "90.5", "0.011"), exchange, "INVERTED_RATE row 2"},
		"no nominal":             {fixture(tb, "cbr-fx-daily.xml", "<Nominal>10</Nominal>", ""), exchange, "INVALID_NUMBER Nominal of CNY"},
		"a wrong nominal":        {fixture(tb, "cbr-fx-daily.xml", "<Nominal>1<", "<Nominal>10<"), exchange, "CONFLICTING_VALUES VunitRate"},
		"an unknown id":          {fixture(tb, "cbr-fx-range.xml", "R01375", "R09999"), exchange, "UNKNOWN_CURRENCY_ID R09999"},
	}
}

func TestEachFormatIsRead(t *testing.T) {
	for name, s := range goodFiles(t) {
		if file, err := read(s.content, s.claim); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := describe(file); got != s.want || file.Origin.Name != "file" || file.Origin.Doubt != "" {
			t.Errorf("%s:\n got %s from %+v\nwant %s", name, got, file.Origin, s.want)
		}
	}
}

func checkRefusal(t *testing.T, name string, err error, want string) {
	t.Helper()
	reason, words, _ := strings.Cut(want, " ")
	faults := fault.All(err)
	if len(faults) == 0 || string(faults[0].Reason) != reason || !strings.Contains(err.Error(), words) || faults[0].Place.File == "" || faults[0].Remedy == "" {
		t.Errorf("%s: got %v, want %s", name, err, want)
	}
}

func TestEachTrapIsRefusedWithItsCause(t *testing.T) {
	for name, s := range badFiles(t) {
		_, err := read(s.content, s.claim)
		checkRefusal(t, name, err, s.want)
	}
}

func TestAnImplausibleFileKeepsItsDoubtWhenAllowed(t *testing.T) {
	file, err := read("date,1\n2024-12-20,0.25\n", Claim{Currency: currency.RUB, AllowImplausible: true})
	if err != nil || !strings.Contains(file.Origin.Doubt, "fractions") || file.Set[series.CurveKey(currency.RUB)][0].Rate != 0.0025 {
		t.Errorf("got %+v, %v", file, err)
	}
}

func TestAPercentBecomesTheNearestFraction(t *testing.T) {
	for percent, want := range map[float64]float64{18.58: 0.1858, 1.1: 0.011, 2.2451: 0.022451, -0.07: -0.0007} {
		if got := fraction(percent); got != want {
			t.Errorf("%v %% is %v, want %v", percent, got, want)
		}
	}
}
