package cli

import (
	"strings"
	"testing"
)

func TestTableAlignsAndKeepsTextHarmless(t *testing.T) {
	table := NewTable(1, "Name", "Sum")
	table.Row("ДПН\x1b", Money("-123456.70"))
	table.Row("b", Count(999))
	var out strings.Builder
	table.Write(&out)
	const want = "Name          Sum\n----  -----------\nДПН\uFFFD  -123,456.70\nb             999\n"
	if out.String() != want {
		t.Errorf("got\n%s\nwant\n%s", out.String(), want)
	}
}
