package solvencycmd

import (
	"fmt"
	"io"
	"strings"

	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
)

// words turns a key such as own_payables into "own payables".
func words(key string) string { return strings.ReplaceAll(key, "_", " ") }

// label turns a value such as POOL_OWN_FUNDS into "own funds".
func label(value fmt.Stringer) string {
	_, name, _ := strings.Cut(value.String(), "_")
	return words(strings.ToLower(name))
}

func yesNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "NO"
}

func percentIfAny(fraction *float64) string {
	if fraction == nil {
		return ""
	}
	return cli.Percent(*fraction, 2)
}

// row adds text cells, and then amounts of money.
func row(t *cli.Table, text []string, amounts ...string) {
	for _, amount := range amounts {
		text = append(text, cli.Money(amount))
	}
	t.Row(text...)
}

// section writes a table under its title.
func section(w io.Writer, title string, t *cli.Table) {
	fmt.Fprintf(w, "\n%s\n\n", cli.Plain(title))
	t.Write(w)
}

func termTable(first string) *cli.Table {
	return cli.NewTable(1, first, "under 1 year", "1 to 3 years", "3 to 5 years", "5 years and more")
}

func termRow(t *cli.Table, name string, m *solvencyv1.TermAmounts) {
	row(t, []string{name}, m.GetUnderOneYear(), m.GetOneToThreeYears(), m.GetThreeToFiveYears(), m.GetFiveYearsAndMore())
}
