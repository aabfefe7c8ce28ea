package report

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
	"github.com/npfval/npfval/services/internal/testfiles"
)

// exampleOutcome is the example fund at 2022-12-31 with its sensitivities, and its monthly flows cut to three years.
func exampleOutcome(tb testing.TB) *aggregationv1.Outcome {
	tb.Helper()
	packed, err := gzip.NewReader(bytes.NewReader(testfiles.Read(tb, "testdata/outcome.json.gz")))
	if err != nil {
		tb.Fatal(err)
	}
	content, err := io.ReadAll(packed)
	if err != nil {
		tb.Fatal(err)
	}
	outcome, err := ReadOutcome(&commonv1.File{Name: "outcome.json", Content: content})
	if err != nil {
		tb.Fatal(err)
	}
	return outcome
}

// outcomeAt is exampleOutcome relabelled with another date.
func outcomeAt(tb testing.TB, date string) *aggregationv1.Outcome {
	outcome := exampleOutcome(tb)
	outcome.Result.Date = date
	return outcome
}

func file(name, content string) *commonv1.File {
	return &commonv1.File{Name: name, Content: []byte(content)}
}

func exampleNotes(tb testing.TB) string {
	return string(testfiles.Read(tb, testfiles.Root(tb, "examples/report/notes.yaml")))
}

func build(tb testing.TB, in Input) *Report {
	tb.Helper()
	r, err := New(in)
	if err != nil {
		tb.Fatal(err)
	}
	return r
}

func page(tb testing.TB, r *Report, language Language) string {
	tb.Helper()
	var text strings.Builder
	if err := r.WriteHTML(&text, language); err != nil {
		tb.Fatal(err)
	}
	return text.String()
}

func parse(tb testing.TB, source string) *html.Node {
	tb.Helper()
	root, err := html.Parse(strings.NewReader(source))
	if err != nil {
		tb.Fatal(err)
	}
	return root
}

// words returns what a reader sees, with a bar after each cell.
func words(tb testing.TB, r *Report, language Language) string {
	var text strings.Builder
	for node := range parse(tb, page(tb, r, language)).Descendants() {
		if node.Type == html.TextNode && node.Parent.Data != "style" {
			text.WriteString(node.Data)
			if node.Parent.Data == "td" {
				text.WriteString("|")
			}
		}
	}
	return strings.ReplaceAll(text.String(), "\u00a0", " ")
}

func mustShow(t *testing.T, r *Report, language Language, wanted ...string) {
	t.Helper()
	text := words(t, r, language)
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("the report lacks %q", want)
		}
	}
	if at := strings.Index(text, "%!"); at >= 0 {
		t.Errorf("a wording was filled in wrongly: %.80s", text[at:])
	}
}

func mustRefuse(t *testing.T, err error, reason fault.Reason) {
	t.Helper()
	if faults := fault.All(err); len(faults) == 0 || faults[0].Reason != reason {
		t.Errorf("got %v, want %s", err, reason)
	}
}

const ru, en, both = doc.Russian, doc.English, doc.Both
