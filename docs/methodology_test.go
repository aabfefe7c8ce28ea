package docs_test

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func coverageRows(t *testing.T) (rows [][]string) {
	t.Helper()
	page, err := os.ReadFile("methodology.md")
	if err != nil {
		t.Fatal(err)
	}
	_, section, _ := strings.Cut(string(page), "\n## Coverage of the regulation\n")
	for _, row := range regexp.MustCompile(`(?m)^\| (\d.*?) \|(.*)\|(.*)\|(.*)\|$`).FindAllStringSubmatch(section, -1) {
		rows = append(rows, row[1:])
	}
	return rows
}

func TestEveryItemOfTheRegulationHasOneRow(t *testing.T) {
	var want, got []string
	for i, subitems := range []int{0, 0, 5, 3, 16, 6, 6, 3, 0, 0} {
		// Item 8 has text of its own before its subitems.
		if subitems == 0 || i+1 == 8 {
			want = append(want, fmt.Sprint(i+1))
		}
		for j := range subitems {
			want = append(want, fmt.Sprintf("%d.%d", i+1, j+1))
		}
	}
	for _, row := range coverageRows(t) {
		got = append(got, strings.Split(row[0], ", ")...)
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheNamedCodeAndTestsExist(t *testing.T) {
	link := regexp.MustCompile(`\[(.+?)\]\((.+?)\)`)
	for _, row := range coverageRows(t) {
		item, subject, code, tests := row[0], row[1], row[2], row[3]
		if (!link.MatchString(code) || !link.MatchString(tests)) && !strings.Contains(subject, "**Not covered**") {
			t.Errorf("item %s names no code and test, yet is not marked as not covered", item)
		}
		for _, named := range link.FindAllStringSubmatch(code+tests, -1) {
			source, err := os.ReadFile(named[2])
			if err != nil {
				t.Errorf("item %s: %v", item, err)
			} else if strings.HasPrefix(named[1], "Test") && !strings.Contains(string(source), "\nfunc "+named[1]+"(") {
				t.Errorf("item %s: %s has no %s", item, named[2], named[1])
			}
		}
	}
}
