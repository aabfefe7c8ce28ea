package console

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/npfval/npfval/e2e/internal/harness"
)

// patience bounds one step. It is far above what a slow machine needs.
const patience = 90 * time.Second

// tab is a browser with one page, which fails the test on any script error, dialog, breach of the content
// security policy or request to another host.
type tab struct {
	t         *testing.T
	ctx       context.Context
	origin    string
	downloads string
}

func findChromium(t *testing.T) string {
	if path := os.Getenv("NPFVAL_TEST_CHROMIUM"); path != "" {
		return path
	}
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skip("Chromium is not on the PATH, and NPFVAL_TEST_CHROMIUM is not set")
	return ""
}

func openBrowser(t *testing.T, program, origin string) *tab {
	options := []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(program), chromedp.WindowSize(1280, 900), chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("accept-lang", "en-GB"), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
	}
	for _, flag := range strings.Fields("headless hide-scrollbars disable-gpu disable-quic no-first-run disable-background-networking " +
		"disable-component-update disable-sync disable-dev-shm-usage") {
		options = append(options, chromedp.Flag(flag, true))
	}
	b := &tab{t: t, origin: origin, downloads: t.TempDir()}
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	var mutex sync.Mutex
	var breaches []string
	ctx, closeTab := chromedp.NewContext(allocator, chromedp.WithListener(func(event any) {
		if breach := b.breach(event); breach != "" {
			mutex.Lock()
			defer mutex.Unlock()
			breaches = append(breaches, breach)
		}
	}))
	b.ctx = ctx
	t.Cleanup(func() {
		closeTab()
		release()
		mutex.Lock()
		defer mutex.Unlock()
		for _, breach := range breaches {
			t.Error(breach)
		}
	})
	if _, err := chromedp.Call(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: b.downloads}); err != nil {
		t.Fatal(err)
	}
	return b
}

func (b *tab) breach(event any) string {
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		return "script error: " + e.ExceptionDetails.Exception.Description
	case *page.EventJavascriptDialogOpening:
		return "a dialog opened: " + e.Message
	case *log.EventEntryAdded:
		if e.Entry.Source == "security" {
			return "security: " + e.Entry.Text
		}
	case *network.EventRequestWillBeSent:
		if url := strings.TrimPrefix(e.Request.URL, "blob:"); !strings.HasPrefix(url, b.origin) && !strings.HasPrefix(url, "data:") {
			return "a request left the server: " + url
		}
	}
	return ""
}

func run[T any](b *tab, what string, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	if err != nil {
		look, stop := context.WithTimeout(b.ctx, 5*time.Second)
		defer stop()
		text, _ := chromedp.Run(look, chromedp.Evaluate[string]("document.body.innerText"))
		b.t.Fatalf("%s: %v; the page shows:\n%.3000s", what, err, text)
	}
	return result
}

func evaluate[T any](b *tab, format string, args ...any) T {
	b.t.Helper()
	script := fmt.Sprintf(format, args...)
	return run(b, script, chromedp.Evaluate[T](script))
}

// until waits for a script to be true. It outlasts a page load, during which a script can fail.
func (b *tab) until(script string) {
	b.t.Helper()
	run(b, "waiting for "+script, chromedp.Func(func(ctx context.Context, target *chromedp.Target) error {
		for ctx.Err() == nil {
			if holds, _ := chromedp.Evaluate[bool](script)(ctx, target); holds {
				return nil
			}
			time.Sleep(50 * time.Millisecond)
		}
		return ctx.Err()
	}))
}

// see waits until the page has settled and shows each text.
func (b *tab) see(texts ...string) {
	b.t.Helper()
	for _, text := range texts {
		b.until(fmt.Sprintf(`!document.querySelector('[aria-busy="true"]') && document.body.innerText.includes(%q)`, text))
	}
}

func (b *tab) visit(path string) {
	b.t.Helper()
	evaluate[string](b, `location.href = %q`, b.origin+path)
}

// press moves the focus to an element and presses Enter, so that every step is also a test of keyboard use.
func (b *tab) press(selector string) {
	b.t.Helper()
	b.focus(selector)
	run(b, "pressing "+selector, chromedp.KeyEvent("\r"))
}

func (b *tab) focus(selector string) {
	b.t.Helper()
	b.until(fmt.Sprintf(`(e => (e.focus(), document.activeElement === e))(document.querySelector(%q))`, selector))
}

// fill sets a field or a list by its name.
func (b *tab) fill(name, value string) {
	b.t.Helper()
	b.until(fmt.Sprintf(`(e => (e.value = %q, e.dispatchEvent(new Event('input')), e.dispatchEvent(new Event('change', {bubbles: true})), e.value === %[1]q))`+
		`(document.querySelector('[name=%q]'))`, value, name))
}

func (b *tab) choose(name string, paths ...string) {
	b.t.Helper()
	run(b, "choosing "+name, chromedp.SetUploadFiles(chromedp.CSS(fmt.Sprintf("[name=%q]", name)), paths))
}

// download waits for a file that the page saves, and returns its path.
func (b *tab) download(name string) string {
	b.t.Helper()
	path := filepath.Join(b.downloads, name)
	harness.Eventually(b.t, "the download of "+name, func() bool {
		info, err := os.Stat(path)
		return err == nil && info.Size() > 0
	})
	return path
}

// inspect checks what every page must satisfy, and keeps a picture of it if NPFVAL_TEST_SCREENSHOTS names a folder.
func (b *tab) inspect(name string) {
	b.t.Helper()
	for fault, script := range map[string]string{
		"holds users' text as markup":   `!!document.querySelector('img, [onerror], body script')`,
		"has a control with no label":   `[...document.querySelectorAll('input, select')].some(e => e.labels.length === 0)`,
		"is wider than the window":      `document.documentElement.scrollWidth > innerWidth`,
		"shows a value that is missing": `/undefined|NaN|\[object |%!/.test(document.body.innerText)`,
	} {
		if evaluate[bool](b, "%s", script) {
			b.t.Errorf("the page %q %s", name, fault)
		}
	}
	if folder := os.Getenv("NPFVAL_TEST_SCREENSHOTS"); folder != "" {
		picture := run(b, "taking a picture", chromedp.FullScreenshot(100))
		harness.Write(b.t, filepath.Join(folder, name+".png"), picture)
	}
}
