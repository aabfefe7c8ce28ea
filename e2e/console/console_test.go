package console

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/npfval/npfval/e2e/internal/harness"
)

// These stand in names and identifiers, and must come back as the same text.
const (
	markup    = `<img src=x onerror=alert(1)>`
	hostileID = `=1+1'<script>alert(1)</script>&#?/`
)

func scratch(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	harness.Write(t, path, []byte(content))
	return path
}

func example(t *testing.T, path string) string { return string(harness.Read(t, harness.Root(t, path))) }

// hostileFund returns the example's register with a hostile first identifier, and its basis with a hostile name.
func hostileFund(t *testing.T) (register, basis string) {
	rows := strings.Split(example(t, harness.ExampleContracts), "\n")
	_, rest, _ := strings.Cut(rows[1], ",")
	rows[1] = hostileID + "," + rest
	lines := strings.Split(example(t, harness.ExampleBasis), "\n")
	for i, line := range lines {
		if strings.HasPrefix(line, "name:") {
			lines[i] = `name: "basis ` + markup + `"`
		}
	}
	return strings.Join(rows, "\n"), strings.Join(lines, "\n")
}

// english writes an amount as the console does.
func english(amount string) string {
	for i := len(amount) - len("000.00"); i > 0; i -= 3 {
		amount = amount[:i] + "," + amount[i:]
	}
	return amount
}

func TestFromNothingToAReport(t *testing.T) {
	chromium := findChromium(t)
	worker := harness.Serve(t, "projection")
	server := harness.Serve(t, "--data-dir", t.TempDir(), "--projection-addr", worker.GRPCAddr)
	b := openBrowser(t, chromium, server.URL)
	register, basis := hostileFund(t)
	total := english(harness.ExampleTotal(t))

	b.emptyStates()
	b.importCurve()
	// A frozen worker holds a valuation still while its progress is looked at.
	worker.Signal(syscall.SIGSTOP)
	b.startValuation(register, basis)
	b.see("Contracts valued: 0 of")
	b.inspect("valuation-running")
	b.press("#cancel")
	b.see("Cancelled")
	b.press(`a[href^="#/new?"]`)
	b.fill("title", "run "+markup)
	b.press("#value")
	b.see("Contracts valued: 0 of")
	worker.Signal(syscall.SIGCONT)
	b.see("Liability by category", total, "Rates −1 point")
	b.inspect("valuation")
	first := evaluate[string](b, "location.hash")

	b.fill("contract", hostileID)
	b.press("[name=contract]")
	b.see("Contract "+hostileID, "Present value by kind", "Discount factor")
	b.inspect("contract")
	b.fill("contract", markup)
	b.press("[name=contract]")
	b.see("Contract " + markup)
	b.until(`!!document.querySelector('[role=alert]')`)
	b.inspect("contract-unknown")

	b.visit("/" + first)
	b.press("#report")
	b.see("Результат актуарных расчетов", "В отчете отсутствуют", "basis "+markup)
	b.focus("#show-en")
	run(b, "switching the language", chromedp.KeyEvent(" "))
	b.see("Missing from this report", total)
	b.inspect("report")

	b.visit("/" + first)
	b.see("Report for signing")
	b.choose("notes", scratch(t, "notes.yaml", "fund: {nam: x}"))
	b.press("#render")
	b.see("The input was refused", "fund.nam")
	b.choose("notes", harness.Root(t, "examples/report/notes.yaml"))
	b.press("#render")
	if page := string(harness.Read(t, b.download("report.html"))); !strings.Contains(page, "Example fund (made up)") || strings.Contains(page, "Missing from") {
		t.Error("the downloaded report does not hold the notes in full")
	}

	b.failAndRunAgain(basis)
	b.press(`a[href^="#/compare?to="]`)
	b.see("Changed assumptions", "return_from\tforward\tspot", total)
	b.inspect("compare")
	b.lists()
	b.reference()
	b.russianOnAPhone(first)
}

func (b *tab) emptyStates() {
	for _, page := range [][3]string{
		{"empty-valuations", "/", "No valuations yet"},
		{"empty-inputs", "/#/inputs", "None yet"},
		{"empty-compare", "/#/compare", "needs two finished valuations"},
		{"empty-start", "/#/new", "There is no rouble curve yet"},
		{"no-page", "/#/nowhere", "There is no such page"},
		{"no-valuation", "/#/valuations/none", "Try again"},
		{"empty-curves", "/#/curves", "No curves yet"},
	} {
		b.visit(page[1])
		b.see(page[2])
		b.inspect(page[0])
	}
}

func (b *tab) importCurve() {
	b.choose("market", scratch(b.t, markup+".csv", "date,1\n2022-12-30,many\n"))
	b.press("#import")
	b.see("The input was refused", markup+".csv")
	b.inspect("curves-refused")
	b.choose("market", harness.Root(b.t, harness.ExampleCurve))
	b.press("#import")
	b.see("Values added", "Stored history")
	b.fill("date", harness.ExampleDate)
	b.press("#show-curve")
	b.see("7.250%", "Days of the mean")
	b.inspect("curves")
	b.fill("currency", "usd")
	b.press("#show-curve")
	b.until(`document.querySelector('[role=alert]').innerText.includes('USD')`)
}

func (b *tab) chooseBasis(basis string) {
	b.choose("document", scratch(b.t, "basis.yaml", basis))
	b.choose("tables", harness.Root(b.t, "examples/fund/life-table.csv"))
}

func (b *tab) startValuation(register, basis string) {
	b.visit("/#/new")
	b.see("Check and value")
	b.fill("date", harness.ExampleDate)
	b.fill("title", "run "+markup)
	b.press("#value")
	b.see("Choose the register’s file")
	b.chooseBasis(basis)

	b.choose("contracts", scratch(b.t, markup+".csv", strings.ReplaceAll(register, "female", markup)))
	b.press("#value")
	b.see("The register has errors")
	row := 1 + strings.Count(register[:strings.Index(register, "female")], "\n")
	got := evaluate[[]string](b, `[...document.querySelector('.checks tbody tr').cells].map(cell => cell.innerText)`)
	if want := []string{markup + ".csv", strconv.Itoa(row), "sex", markup}; !slices.Equal(got[:4], want) {
		b.t.Errorf("the problem is shown as %q, want %q", got, want)
	}
	b.inspect("start-problems")
	b.press("#every-problem")
	b.see("Every problem, by row")
	if rows := evaluate[int](b, `document.querySelectorAll('.checks > :last-child tbody tr').length`); rows != strings.Count(register, "female") {
		b.t.Errorf("%d problems are listed, want one for each woman", rows)
	}

	b.choose("contracts", scratch(b.t, "contracts.csv", register))
	b.press("#value")
	b.see("run " + markup)
}

// failAndRunAgain values the stored register at a date without a curve, and then on another basis.
func (b *tab) failAndRunAgain(basis string) {
	b.press(`a[href^="#/new?"]`)
	b.see("Check and value")
	b.fill("date", "2021-12-31")
	b.press("#value")
	b.see("Failed", "RUB")
	b.inspect("valuation-failed")

	b.press(`a[href^="#/new?"]`)
	b.see("Check and value")
	b.fill("date", harness.ExampleDate)
	b.fill("basis", "")
	b.chooseBasis(strings.Replace(basis, "return_from: forward", "return_from: spot", 1))
	b.press("#value")
	b.see("Liability by category")
}

func (b *tab) lists() {
	b.press(`nav a[href="#/"]`)
	b.see("New valuation", "run "+markup, "Failed")
	b.inspect("valuations")
	b.press(`nav a[href="#/inputs"]`)
	b.see("basis " + markup)
	b.inspect("inputs")
	b.press(`#portfolios tr:last-child a`)
	b.see("Checks on arrival", "SHA-256")
	b.inspect("portfolio")
}

func (b *tab) reference() {
	b.press(`nav a[href="#/api"]`)
	b.see("ValuationService", "CurveService")
	evaluate[bool](b, `document.querySelectorAll('details').forEach(d => d.open = true), true`)
	b.until(`[...document.querySelectorAll('.operation')].every(d => d.children.length === 2)`)
	b.fill("filter", "/rates")
	b.press(".operation summary")
	b.see("Parameters", "average_dates")
	b.inspect("reference")
}

func (b *tab) russianOnAPhone(valuation string) {
	b.visit("/" + valuation)
	b.see("Liability by category")
	b.press("#language")
	b.see("Обязательства по видам")
	run(b, "narrowing the window", chromedp.EmulateViewport(400, 800))
	b.inspect("phone-valuation")
	b.visit("/#/new")
	b.see("Проверить и рассчитать")
	b.inspect("phone-start")
}

func TestSigningIn(t *testing.T) {
	chromium := findChromium(t)
	tokens := filepath.Join(t.TempDir(), "tokens.yaml")
	token := harness.Token(t, tokens, "reader", "read_results")
	server := harness.Serve(t, "--data-dir", t.TempDir(), "--tokens-file", tokens)
	b := openBrowser(t, chromium, server.URL)

	b.visit("/")
	b.see("Access token")
	run(b, "typing a wrong token", chromedp.KeyEvent("wrong\r"))
	b.until(`!!document.querySelector('[role=alert]')`)
	b.inspect("sign-in")
	b.fill("token", token)
	b.press("[name=token]")
	b.see("No valuations yet", "reader")
	if kept := evaluate[string](b, `document.cookie + JSON.stringify([localStorage, sessionStorage])`); strings.Contains(kept, token) {
		t.Error("scripts can read the token")
	}

	b.press(`nav a[href="#/curves"]`)
	b.see("read_rates")
	b.inspect("forbidden")
	b.press("#sign-out")
	b.see("Access token")

	evaluate[bool](b, `window.fetch = () => Promise.reject(new TypeError('offline')), true`)
	b.press(`nav a[href="#/api"]`)
	b.see("The server cannot be reached")
}
