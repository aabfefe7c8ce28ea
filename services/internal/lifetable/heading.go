package lifetable

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/npfval/npfval/pkg/mortality"
	"github.com/npfval/npfval/services/internal/table"
)

// symbol matches an actuarial symbol such as lx, l_x or l(x), with a Latin or a Cyrillic x.
func symbol(letters string) string { return `(^|[^\pL])[` + letters + `][_ (]?[xXхХ]($|[^\pL])` }

var (
	ageHeading = regexp.MustCompile(`^([xх]|(attained|exact)?ages?(x|years|inyears)?|возраст[xх]?(лет|влетах|годы|годах|вгодах|полныхлет|полноечислоисполнившихсялет)?[xх]?(лет)?)$`)
	sexHeading = regexp.MustCompile(`^(sex|gender|пол)$`)
	perMille   = regexp.MustCompile(`(?i)‰|промилле|per mille|(per|на) 1 ?000($|[^ \d]| \pL)|1000 ?[*×]? ?q`)

	// The first that matches decides.
	measureHeadings = []struct {
		pattern *regexp.Regexp
		measure measure
	}{
		{regexp.MustCompile(`(?i)вероятность\s+дожи|probability of surviv|survival prob|живущих|person-years`), otherMeasure},
		{regexp.MustCompile(`(?i)вероятность|probability|` + symbol("q") + `|(^|[^\pL])q($|[^\pL])`), probabilities},
		{regexp.MustCompile(`(?i:доживш|дожива|survivors|surviving)|` + symbol("l")), survivors},
		{regexp.MustCompile(symbol("L")), capitalL},
		{regexp.MustCompile(`(?i)умер|умира|продолжительн|deaths|expectan|` + symbol("adempt")), otherMeasure},
	}
)

func isAge(heading string) bool { return ageHeading.MatchString(table.Fold(heading)) }

func isSex(heading string) bool { return sexHeading.MatchString(table.Fold(heading)) }

func measureOf(heading string) measure {
	for _, m := range measureHeadings {
		if m.pattern.MatchString(heading) {
			return m.measure
		}
	}
	return unlabelled
}

// divisorOf returns what a probability under the heading must be divided by.
func divisorOf(heading string) float64 {
	switch {
	case strings.Contains(heading, "%"):
		return 100
	case perMille.MatchString(heading):
		return 1000
	}
	return 1
}

var centralRate = regexp.MustCompile(symbol("mM"))

// sexOf returns the one sex that a text names. A single letter counts only in a heading, not in a title.
func sexOf(text string, isTitle bool) mortality.Sex {
	found := unstated
	for word := range strings.FieldsFuncSeq(strings.ToLower(centralRate.ReplaceAllString(text, " ")), func(r rune) bool { return !unicode.IsLetter(r) }) {
		sex, ok := table.Sexes.Find([]byte(word))
		switch {
		case strings.HasPrefix(word, "муж"):
			sex = mortality.Male
		case strings.HasPrefix(word, "жен"):
			sex = mortality.Female
		case !ok || isTitle && len([]rune(word)) == 1:
			continue
		}
		if found != unstated && found != sex {
			return unstated
		}
		found = sex
	}
	return found
}
