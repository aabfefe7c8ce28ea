package bundle

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"slices"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	basisv1 "github.com/npfval/npfval/pkg/gen/npfval/basis/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/internal/wire"
)

const register = "contract_id\n1\n"

func sample(t *testing.T) (Contents, []byte) {
	t.Helper()
	date, _ := calendar.Parse("2024-12-31")
	snapshot := wire.SnapshotToProto(&curve.Snapshot{Date: date})
	file := &aggregationv1.InputFile{Name: `C:\реестр\..\a:b.csv`, Sha256: fmt.Sprintf("%x", sha256.Sum256([]byte(register)))}
	contents := Contents{
		Valuation: &aggregationv1.Valuation{Total: "1.00", EndTime: timestamppb.New(time.Date(2025, 1, 20, 0, 0, 0, 0, time.UTC)),
			Pins: &aggregationv1.ValuationPins{SnapshotSha256: snapshot.GetHash(), Files: []*aggregationv1.InputFile{file}}},
		Portfolio: &aggregationv1.Portfolio{Files: []*aggregationv1.InputFile{file}},
		Spec: &aggregationv1.ValuationSpec{Assumptions: &aggregationv1.ValuationSpec_BasisFiles{BasisFiles: &basisv1.BasisFiles{
			Document: &commonv1.File{Name: "../../basis.yaml", Content: []byte("name: made up")},
			Tables:   []*commonv1.File{{Name: "a/table.csv", Content: []byte("a")}, {Name: "b/table.csv", Content: []byte("b")}},
		}}},
		Outcome: &aggregationv1.Outcome{Result: &aggregationv1.Result{Total: "1.00"}, Inputs: &aggregationv1.Inputs{Snapshot: snapshot}},
	}
	write := func(w io.Writer) error {
		_, err := io.WriteString(w, register)
		return err
	}
	var archive bytes.Buffer
	if err := Write(&archive, contents, func(_ int, w io.Writer) error { return write(w) }, write); err != nil {
		t.Fatal(err)
	}
	return contents, archive.Bytes()
}

func open(archive []byte) (*Bundle, error) {
	return Open("b.zip", bytes.NewReader(archive), int64(len(archive)))
}

func TestABundleReadsAsItWasWritten(t *testing.T) {
	want, archive := sample(t)
	got, err := open(archive)
	if err != nil {
		t.Fatal(err)
	}
	if !proto.Equal(got.Spec, want.Spec) || !proto.Equal(got.Outcome, want.Outcome) || !proto.Equal(got.Valuation, want.Valuation) {
		t.Errorf("got %v", got.Contents)
	}
	file, err := got.OpenFile(0)
	if err != nil {
		t.Fatal(err)
	}
	if content, err := io.ReadAll(file); string(content) != register || err != nil {
		t.Errorf("got %q, %v", content, err)
	}
	for _, name := range []string{"portfolio/1-a_b.csv", "spec/1-basis.yaml", "spec/2-table.csv", "spec/3-table.csv"} {
		if got.entries[name] == nil {
			t.Errorf("%s is not among %q", name, slices.Sorted(maps.Keys(got.entries)))
		}
	}
}

func TestAnyChangedByteAndAnyLengthIsReported(t *testing.T) {
	_, archive := sample(t)
	expectDamage := func(what string, offset int, changed []byte) {
		_, err := open(changed)
		if faults := fault.All(err); len(faults) == 0 || faults[0].Kind != fault.KindDamaged {
			t.Fatalf("%s at %d: got %v", what, offset, err)
		}
	}
	for offset := range archive {
		changed := bytes.Clone(archive)
		changed[offset] ^= 1 << (offset % 8)
		expectDamage("changed", offset, changed)
		if offset > 50 {
			expectDamage("cut", offset, archive[:offset])
		}
	}
	expectDamage("extended", len(archive), append(archive, '\n'))
}

func TestDifferencesNameTheFigure(t *testing.T) {
	outcome := func(margin, warning string) *aggregationv1.Outcome {
		return &aggregationv1.Outcome{Result: &aggregationv1.Result{
			Categories: []*aggregationv1.CategoryResult{{}, {RiskMargin: margin}}, Warnings: []*commonv1.Warning{{Message: warning}},
		}}
	}
	if got := Differences(outcome("1.00", "old words"), outcome("1.01", "new words")); !slices.Equal(got, []string{"result.categories[1].risk_margin was 1.00 and is now 1.01"}) {
		t.Errorf("got %q", got)
	}
}
