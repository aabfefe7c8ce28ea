package harness

import (
	"io"
	"os"
	"testing"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	basisv1 "github.com/npfval/npfval/pkg/gen/npfval/basis/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
)

// The example fund's date and files, from the project's root.
const (
	ExampleDate      = "2022-12-31"
	ExampleBasis     = "examples/fund/basis.yaml"
	ExampleContracts = "examples/fund/contracts.csv"
	ExampleCurve     = "examples/fund/curve.csv"
)

// ValueExample returns the arguments that value the example fund, as JSON, and then the given ones. They name no curve.
func ValueExample(args ...string) []string {
	return append([]string{"value", "--date", ExampleDate, "--basis", ExampleBasis, "--contracts", ExampleContracts, "--format", "json"}, args...)
}

// ExampleTotal returns the example fund's liability, as valued without a server.
func ExampleTotal(tb testing.TB) string {
	tb.Helper()
	return MustRun(tb, ValueExample("--curve", "RUB="+ExampleCurve)...).Total(tb)
}

// Total returns the total in a valuation's JSON.
func (r Result) Total(tb testing.TB) string {
	tb.Helper()
	var result aggregationv1.Result
	if err := (protojson.UnmarshalOptions{DiscardUnknown: true}).Unmarshal([]byte(r.Stdout), &result); err != nil || result.GetTotal() == "" {
		tb.Fatalf("no total (%v) in %s", err, r.Stdout)
	}
	return result.GetTotal()
}

// ImportExampleCurve stores the example's curve on a server. flags are for tokens and TLS.
func (s *Server) ImportExampleCurve(flags ...string) {
	s.tb.Helper()
	MustRun(s.tb, append([]string{"curve", "import", "--server", s.GRPCAddr, "--currency", "RUB", ExampleCurve}, flags...)...)
}

// ExampleSpec returns the example fund's date and basis, on the stored curve.
func ExampleSpec(tb testing.TB) *aggregationv1.ValuationSpec {
	tb.Helper()
	return &aggregationv1.ValuationSpec{Date: ExampleDate, Assumptions: &aggregationv1.ValuationSpec_BasisFiles{BasisFiles: &basisv1.BasisFiles{
		Document: &commonv1.File{Name: "basis.yaml", Content: Read(tb, Root(tb, ExampleBasis))},
		Tables:   []*commonv1.File{{Name: "life-table.csv", Content: Read(tb, Root(tb, "examples/fund/life-table.csv"))}},
	}}}
}

// Register returns a whole register as the chunks of a request.
func Register(name string, content []byte) []*aggregationv1.FileChunk {
	return []*aggregationv1.FileChunk{{Role: aggregationv1.FileRole_FILE_ROLE_CONTRACTS, Name: name, Content: content}}
}

// JSON returns a message as the body of a REST request.
func JSON(tb testing.TB, message proto.Message) string {
	tb.Helper()
	text, err := protojson.Marshal(message)
	if err != nil {
		tb.Fatal(err)
	}
	return string(text)
}

// Read returns a file's content.
func Read(tb testing.TB, path string) []byte {
	tb.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return content
}

// Warm reads a file through, so that what is timed next does not wait for the disk. A host may empty its page cache at any time.
func Warm(tb testing.TB, path string) {
	tb.Helper()
	file, err := os.Open(path)
	if err == nil {
		defer file.Close()
		_, err = io.Copy(io.Discard, file)
	}
	if err != nil {
		tb.Fatal(err)
	}
}

// Write replaces a file's content in one step, as Kubernetes does with a secret.
func Write(tb testing.TB, path string, content []byte) {
	tb.Helper()
	if err := os.WriteFile(path+".new", content, 0o600); err != nil {
		tb.Fatal(err)
	}
	if err := os.Rename(path+".new", path); err != nil {
		tb.Fatal(err)
	}
}

// ValueStored uploads a register over REST, values it on the example's basis, and returns the valuation once it has ended.
func (s *Server) ValueStored(register []byte, headers ...string) *aggregationv1.Valuation {
	s.tb.Helper()
	var (
		portfolio aggregationv1.Portfolio
		valuation aggregationv1.Valuation
	)
	upload := &aggregationv1.CreatePortfolioRequest{Options: &aggregationv1.PortfolioOptions{AllowErrors: true}, Chunks: Register("contracts.csv", register)}
	s.Post("/v1/portfolios", JSON(s.tb, upload), headers...).Decode(s.tb, &portfolio)
	request := &aggregationv1.CreateValuationRequest{Portfolio: portfolio.GetName(), Spec: ExampleSpec(s.tb)}
	s.Post("/v1/valuations", JSON(s.tb, request), headers...).Decode(s.tb, &valuation)
	Eventually(s.tb, "the valuation to end", func() bool {
		s.Get("/v1/"+valuation.GetName(), headers...).Decode(s.tb, &valuation)
		return valuation.GetEndTime() != nil
	})
	return &valuation
}
