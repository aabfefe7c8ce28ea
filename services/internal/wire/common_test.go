package wire

import (
	"fmt"
	"strings"
	"testing"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/pkg/mortality"
)

func sameNumbers[E interface {
	~uint8
	fmt.Stringer
}](t *testing.T, values []E, api protoreflect.Enum, prefix string) {
	t.Helper()
	described := api.Descriptor().Values()
	if described.Len() != len(values)+1 {
		t.Errorf("%s has %d values in the API and %d in the domain", prefix, described.Len()-1, len(values))
	}
	for _, value := range values {
		want := prefix + strings.ToUpper(value.String())
		if got := described.ByNumber(protoreflect.EnumNumber(value)); got == nil || string(got.Name()) != want {
			t.Errorf("number %d is not %s in the API", uint8(value), want)
		}
	}
}

func TestEnumerationsHaveTheSameNumbersInTheAPI(t *testing.T) {
	sameNumbers(t, category.Lines(), commonv1.Line(0), "LINE_")
	sameNumbers(t, category.Stages(), commonv1.Stage(0), "STAGE_")
	sameNumbers(t, category.All(), commonv1.Category(0), "CATEGORY_")
	sameNumbers(t, category.Regimes(), commonv1.Regime(0), "REGIME_")
	sameNumbers(t, mortality.Sexes(), commonv1.Sex(0), "SEX_")
	sameNumbers(t, cashflow.Kinds(), commonv1.FlowKind(0), "FLOW_KIND_")
	sameNumbers(t, cashflow.Directions(), commonv1.Direction(0), "DIRECTION_")
}

func TestUnknownEnumerationValuesAreRefused(t *testing.T) {
	for _, value := range []commonv1.Line{0, 4, 257, -1} {
		if line, err := Enum[category.Line]("line", value); err == nil {
			t.Errorf("%d was read as %s", value, line)
		}
	}
}

func TestDecimalRefusesHugeExponents(t *testing.T) {
	for _, text := range []string{"", "NaN", "1e999999999", "1e-999999999", "1,5"} {
		if _, err := Decimal("amount", text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}
