package archive

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"mime/multipart"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/npfval/npfval/e2e/internal/cluster"
	"github.com/npfval/npfval/e2e/internal/harness"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
)

// form returns a multipart body and its header. Its parts are given as a field, a file name and a content each.
func form(t *testing.T, parts ...[3]string) (body, header string) {
	t.Helper()
	var text strings.Builder
	writer := multipart.NewWriter(&text)
	for _, part := range parts {
		w, err := writer.CreateFormFile(part[0], part[1])
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprint(w, part[2])
	}
	if err := writer.Close(); err != nil {
		t.Fatal(err)
	}
	return text.String(), "Content-Type: " + writer.FormDataContentType()
}

func example(t *testing.T, name string) string {
	t.Helper()
	return string(harness.Read(t, harness.Root(t, "examples", "fund", name)))
}

func expectStatus(t *testing.T, response harness.Response, status int, text string) {
	t.Helper()
	if response.Status != status || !strings.Contains(response.Body, text) {
		t.Errorf("want status %d and %q, got %d: %.600s", status, text, response.Status, response.Body)
	}
}

func TestTheWholePathOverREST(t *testing.T) {
	t.Parallel()
	server := harness.Serve(t, "--data-dir", t.TempDir())
	server.ImportExampleCurve()
	var portfolio, same aggregationv1.Portfolio
	server.Post("/v1/portfolios:upload?file_name=q4.csv", example(t, "contracts.csv")).Decode(t, &portfolio)
	if sum := sha256.Sum256([]byte(example(t, "contracts.csv"))); portfolio.GetFiles()[0].GetSha256() != hex.EncodeToString(sum[:]) {
		t.Errorf("the hash is wrong: %v", portfolio.GetFiles())
	}
	body, header := form(t, [3]string{"contracts", "q4.csv", example(t, "contracts.csv")})
	if server.Post("/v1/portfolios:upload", body, header).Decode(t, &same); same.GetName() != portfolio.GetName() {
		t.Error("the same file made a second portfolio")
	}

	var basis aggregationv1.BasisVersion
	for _, upload := range []struct {
		comment string
		version int32
	}{{"", 1}, {"# revised\n", 2}, {"", 1}} {
		body, header = form(t, [3]string{"basis", "basis.yaml", example(t, "basis.yaml") + upload.comment}, [3]string{"table", "life-table.csv", example(t, "life-table.csv")})
		if server.Post("/v1/bases:upload", body, header).Decode(t, &basis); basis.GetVersion() != upload.version {
			t.Errorf("got version %d, want %d", basis.GetVersion(), upload.version)
		}
	}

	request := func(key, date string) harness.Response {
		return server.Post("/v1/valuations", harness.JSON(t, &aggregationv1.CreateValuationRequest{
			Portfolio: portfolio.GetName(), Basis: basis.GetName(), RequestId: key, Spec: &aggregationv1.ValuationSpec{Date: date},
		}))
	}
	var v aggregationv1.Valuation
	request("first", harness.ExampleDate).Decode(t, &v)
	expectStatus(t, request("first", harness.ExampleDate), http.StatusOK, v.GetName())
	expectStatus(t, request("first", "2022-12-30"), http.StatusConflict, "REQUEST_ID_REUSED")
	expectStatus(t, request("second", "2022-02-30"), http.StatusBadRequest, "INVALID_DATE")

	address, total := "/v1/"+v.GetName(), harness.ExampleTotal(t)
	expectStatus(t, server.Get(address+":watch"), http.StatusOK, total)
	for file, text := range map[string]string{
		"outcome": total, "outcome.json": "monthly_flows", "result.json": total, "contractValues": firstContract(t),
		"contracts.csv": firstContract(t), "contracts.csv?csv_style=excel-ru": "contract_id;", "contracts.parquet": "PAR1", "cashflows.csv": "2023-01-31",
		"report.html?language=en": "</html>", "report.xlsx": "xl/workbook.xml", "bundle.zip": "SHA256SUMS",
	} {
		expectStatus(t, server.Get(address+"/"+file), http.StatusOK, text)
	}
	expectStatus(t, server.Get(address+"/secrets.txt"), http.StatusNotFound, "contracts.parquet")
	expectStatus(t, server.Post(address+":explain", `{"contract_id": "`+firstContract(t)+`"}`), http.StatusOK, "discount_factor")
	expectStatus(t, server.Post(address+":renderReport", `{"format": "FORMAT_XLSX"}`), http.StatusOK, "report.xlsx")
	expectStatus(t, server.Post(address+":cancel", "{}"), http.StatusBadRequest, "has already succeeded")

	want := []string{v.GetName()}
	for range 4 {
		request("", harness.ExampleDate).Decode(t, &v)
		want = slices.Insert(want, 0, v.GetName())
	}
	var got []string
	for page := (&aggregationv1.ListValuationsResponse{}); got == nil || page.GetNextPageToken() != ""; {
		server.Get("/v1/valuations?page_size=2&page_token="+page.GetNextPageToken()).Decode(t, page)
		for _, listed := range page.GetValuations() {
			got = append(got, listed.GetName())
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("the pages hold %q, want %q", got, want)
	}
	expectStatus(t, server.Get("/v1/valuations?date=2021-12-31"), http.StatusOK, `"valuations":[]`)
	expectStatus(t, server.Get("/v1/valuations?page_token=x"), http.StatusBadRequest, "INVALID_PAGE_TOKEN")
}

func TestBadUploadsAreRefused(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	server := harness.Serve(t, "--data-dir", dir)
	const upload = "/v1/portfolios:upload"
	register := example(t, "contracts.csv")
	unknownPart, unknownHeader := form(t, [3]string{"contracts", "a.csv", register}, [3]string{"register", "b.csv", register})
	whole, header := form(t, [3]string{"contracts", "a.csv", register})
	for text, response := range map[string]harness.Response{
		"2020-02-30":        server.Post(upload, badRegister),
		"UNKNOWN_PARAMETER": server.Post(upload+"?sheet=1", register),
		"INVALID_LABEL":     server.Post(upload+"?display_name=a%00b", register),
		"BAD_FORM":          server.Post(upload, unknownPart, unknownHeader),
		"FILE_CUT_OFF":      server.Post(upload, whole[:len(whole)/2], header),
		"empty":             server.Post(upload, ""),
	} {
		expectStatus(t, response, http.StatusBadRequest, text)
	}
	expectStatus(t, server.Get("/v1/portfolios"), http.StatusOK, `"portfolios":[]`)
	harness.Eventually(t, "the refused files to go", func() bool { return len(cluster.Files(filepath.Join(dir, "blobs"))) == 0 })
}

const badRegister = "contract_id,scheme,stage,start_date,balance\nA1,ops,payable,2020-02-30,1\n"

func TestCellsAreHiddenFromThoseWhoMayOnlyReadResults(t *testing.T) {
	t.Parallel()
	tokens := filepath.Join(t.TempDir(), "tokens")
	actuary := harness.Bearer(harness.Token(t, tokens, "actuary", harness.Roles...))
	reader := harness.Bearer(harness.Token(t, tokens, "reader", "read_results"))
	server := harness.Serve(t, "--data-dir", t.TempDir(), "--tokens-file", tokens)

	var portfolio aggregationv1.Portfolio
	server.Post("/v1/portfolios:upload?allow_errors=true", badRegister, actuary).Decode(t, &portfolio)
	spec := harness.ExampleSpec(t)
	spec.Market = &curvev1.MarketInputs{CurveFiles: []*curvev1.CurveFile{
		{Currency: "RUB", File: &commonv1.File{Name: "curve.csv", Content: []byte(example(t, "curve.csv"))}},
	}}
	var v aggregationv1.Valuation
	server.Post("/v1/valuations", harness.JSON(t, &aggregationv1.CreateValuationRequest{Portfolio: portfolio.GetName(), Spec: spec}), actuary).Decode(t, &v)
	if v.GetCreator() != "actuary" || v.GetBasis() == "" {
		t.Errorf("got %v", &v)
	}
	for _, address := range []string{v.GetName() + ":watch", v.GetName(), "valuations", portfolio.GetName()} {
		expectStatus(t, server.Get("/v1/"+address, actuary), http.StatusOK, "2020-02-30")
		hidden := server.Get("/v1/"+address, reader)
		if expectStatus(t, hidden, http.StatusOK, "start_date"); strings.Contains(hidden.Body, "2020-02-30") {
			t.Errorf("%s shows a cell: %s", address, hidden.Body)
		}
	}
	for _, file := range []string{"contracts.csv", "contracts.parquet", "bundle.zip"} {
		expectStatus(t, server.Get("/v1/"+v.GetName()+"/"+file, reader), http.StatusForbidden, "see_contracts")
	}
	if strings.Contains(server.Log(), "2020-02-30") {
		t.Error("the log shows a cell")
	}
}
