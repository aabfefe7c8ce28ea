package registerflags

import (
	"fmt"
	"io"
	"strings"

	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/fault"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/register"
	"github.com/npfval/npfval/services/internal/wire"
)

// Print writes the data checks for people: the files, the figures, each check, the problems and the verdict.
func Print(w io.Writer, checks *registerv1.DataChecks) {
	if len(checks.GetFiles()) == 0 {
		fmt.Fprintln(w, "There is no register to check, and the other inputs have no error.")
		return
	}
	for _, file := range checks.GetFiles() {
		printFile(w, file)
	}
	fmt.Fprintf(w, "\n%s read: %s to value, %s out of scope, %s with errors.\n", Counted(checks.GetRowsRead(), "row"),
		cli.Count(checks.GetRowsValued()), cli.Count(checks.GetRowsOutOfScope()), cli.Count(checks.GetRowsWithErrors()))
	printLines(w, checks.GetLines())
	printControls(w, checks.GetControlTotals())
	if previous := checks.GetPrevious(); previous != nil {
		fmt.Fprintf(w, "\nSince the previous register: %s continuing, %s joined, %s left. It held:\n",
			Counted(previous.GetContinuing(), "member"), cli.Count(previous.GetJoined()), cli.Count(previous.GetLeft()))
		printLines(w, previous.GetLines())
	}
	outcomes := cli.NewTable(2, "Check", "Result")
	for _, check := range checks.GetChecks() {
		outcomes.Row(strings.ReplaceAll(check.GetName(), "_", " "), outcome(check))
	}
	fmt.Fprintln(w)
	outcomes.Write(w)
	for _, group := range checks.GetProblems() {
		printGroup(w, group)
	}
	fmt.Fprintln(w)
	switch found := tallied(checks.GetErrors(), checks.GetWarnings()); {
	case !checks.GetPassed():
		fmt.Fprintf(w, "The register cannot be valued: %s.\n", found)
	case checks.GetExcluded() != nil:
		fmt.Fprintf(w, "The register can be valued in part: %s.\nRows %s.\n", found, cli.Plain(register.Exclusion(checks)))
	default:
		fmt.Fprintf(w, "The register can be valued: %s.\n", found)
	}
}

// Counted writes a count with its noun, such as "1 row" or "1,200 rows".
func Counted(n int64, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return cli.Count(n) + " " + noun + "s"
}

func tallied(errors, warnings int64) string {
	return Counted(errors, "error") + ", " + Counted(warnings, "warning")
}

func outcome(check *registerv1.CheckOutcome) string {
	switch {
	case check.GetErrors()+check.GetWarnings() > 0:
		return tallied(check.GetErrors(), check.GetWarnings())
	case check.GetPerformed():
		return "passed"
	}
	return "not run: " + check.GetSkippedBecause()
}

func printFile(w io.Writer, file *registerv1.RegisterFile) {
	text := file.GetName()
	if file.GetPrevious() {
		text += " (previous)"
	}
	if file.GetHeaderRow() == 0 {
		text += ": not read"
	} else {
		text += fmt.Sprintf(": %s; header in row %d; %s", file.GetForm(), file.GetHeaderRow(), Counted(file.GetRows(), "row"))
	}
	fmt.Fprintln(w, cli.Plain(text))
}

func lineName(line commonv1.Line) string {
	if line == commonv1.Line_LINE_UNSPECIFIED {
		return "unknown"
	}
	return category.Line(line).String()
}

func printLines(w io.Writer, lines []*registerv1.LineTotal) {
	if len(lines) == 0 {
		return
	}
	t := cli.NewTable(2, "Line", "Currency", "Rows", "Balance", "Pensions a year")
	for _, line := range lines {
		t.Row(lineName(line.GetLine()), line.GetCurrency(), cli.Count(line.GetCount()), cli.Money(line.GetBalance()), cli.Money(line.GetYearlyPension()))
	}
	fmt.Fprintln(w)
	t.Write(w)
}

func printControls(w io.Writer, controls []*registerv1.ControlComparison) {
	if len(controls) == 0 {
		return
	}
	t := cli.NewTable(1, "Control total", "Ledger", "Register", "Difference", "Accepted")
	for _, c := range controls {
		accepted := "no"
		if c.GetWithinTolerance() {
			accepted = "yes"
		}
		t.Row(lineName(c.GetLine())+" "+c.GetMeasure()+" "+c.GetCurrency(), cli.Money(c.GetLedger()), cli.Money(c.GetRegister()), cli.Percent(c.GetDifference(), 2), accepted)
	}
	fmt.Fprintln(w)
	t.Write(w)
}

// printGroup writes a cause with its examples. What an example shares with the one before it is not repeated.
func printGroup(w io.Writer, group *registerv1.ProblemGroup) {
	severity := "warning"
	if group.GetSeverity() == registerv1.Severity_SEVERITY_ERROR {
		severity = "error"
	}
	heading := group.GetReason()
	if group.GetColumn() != "" {
		heading += " in " + group.GetColumn()
	}
	fmt.Fprintf(w, "\n%s: %s\n", cli.Plain(heading), Counted(group.GetCount(), severity))
	var before fault.Error
	for _, example := range group.GetExamples() {
		problem := wire.ProblemFromProto(fault.KindInvalid, example)
		shown := *problem
		if problem.Remedy == before.Remedy {
			shown.Remedy = ""
		}
		text := shown.Error()
		if problem.Message == before.Message && shown.Remedy == "" {
			text = problem.Place.String()
		}
		fmt.Fprintln(w, " ", cli.Plain(text))
		before = *problem
	}
	if more := group.GetCount() - int64(len(group.GetExamples())); more > 0 {
		fmt.Fprintf(w, "  and %s more\n", cli.Count(more))
	}
}
