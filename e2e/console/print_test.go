package console

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/npfval/npfval/e2e/internal/harness"
)

// The page's margins leave 176 mm of A4, which is this many pixels.
const printedWidth = 665

func TestTheReportPrintsOnA4(t *testing.T) {
	chromium := findChromium(t)
	// Balances a hundred thousand times the example's give sums as long as the largest fund's.
	rows := strings.Split(strings.TrimSpace(example(t, harness.ExampleContracts)), "\n")
	amount := regexp.MustCompile(`,(\d{3,})(\.\d+)?(,|$)`)
	for i := range rows {
		rows[i] = amount.ReplaceAllString(rows[i], ",${1}00000${3}")
	}
	out := t.TempDir()
	harness.MustRun(t, "value", "--date", harness.ExampleDate, "--basis", harness.ExampleBasis, "--curve", "RUB="+harness.ExampleCurve,
		"--contracts", scratch(t, "contracts.csv", strings.Join(rows, "\n")+"\n"), "--sensitivities",
		"--report-notes", "examples/report/notes.yaml", "--out", out)

	b := openBrowser(t, chromium, "file://"+out)
	run(b, "opening the report", chromedp.Navigate(b.origin+"/report.html"))
	b.see("Учебный фонд")
	if charts := evaluate[int](b, `[...document.querySelectorAll('figure svg')].filter(e => e.checkVisibility()).length`); charts != 5 {
		t.Errorf("%d charts are shown, want 5", charts)
	}
	if _, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: "print"}); err != nil {
		t.Fatal(err)
	}
	run(b, "laying out for paper", chromedp.EmulateViewport(printedWidth, 1000))
	for _, language := range []string{"ru", "en"} {
		evaluate[bool](b, `document.getElementById('show-%s').checked = true`, language)
		if wide := evaluate[[]string](b, `[...document.querySelectorAll('.table')].filter(e => e.scrollWidth > e.clientWidth).map(e => e.innerText.slice(0, 60))`); len(wide) > 0 {
			t.Errorf("%s: these tables run off the page: %q", language, wide)
		}
		pdf := run(b, "printing", chromedp.PrintToPDF(chromedp.PDFPreferCSSPageSize()))
		pages := len(regexp.MustCompile(`/MediaBox \[0 0 59[45][.\d]* 84[12][.\d]*\]`).FindAll(pdf, -1))
		if pages < 8 || pages > 18 {
			t.Errorf("%s: %d pages of A4, which is not one language's worth", language, pages)
		}
		if folder := os.Getenv("NPFVAL_TEST_SCREENSHOTS"); folder != "" {
			harness.Write(t, filepath.Join(folder, "report-"+language+".pdf"), pdf)
		}
	}
}
