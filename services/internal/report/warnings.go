package report

import (
	"slices"
	"strings"

	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
)

// ownWarnings states the valuation's warnings. Those that repeat a finding of the data checks get its Russian wording.
func (b *builder) ownWarnings(s *doc.Section) {
	findings := slices.DeleteFunc(slices.Clone(b.outcome.GetDataChecks().GetProblems()), func(g *registerv1.ProblemGroup) bool {
		return g.GetSeverity() != registerv1.Severity_SEVERITY_WARNING || russianReasons[g.GetReason()] == ""
	})
	var texts []doc.Text
	for _, warning := range b.result.GetWarnings() {
		text := warningText(warning)
		at := slices.IndexFunc(findings, func(g *registerv1.ProblemGroup) bool {
			return g.GetReason() == warning.GetReason() && strings.Contains(warning.GetMessage(), "("+g.GetColumn()+")")
		})
		if at >= 0 {
			text.RU = russianReasons[warning.GetReason()] + " (" + findings[at].GetColumn() + "), случаев: " + doc.Count(findings[at].GetCount()).In(doc.Russian)
		}
		texts = append(texts, text)
	}
	addWarnings(s, texts)
}

// furtherWarnings states those of another calculation's warnings that the valuation does not have itself.
func (b *builder) furtherWarnings(s *doc.Section, warnings []*commonv1.Warning) {
	var texts []doc.Text
	for _, warning := range warnings {
		if !slices.ContainsFunc(b.result.GetWarnings(), func(own *commonv1.Warning) bool { return own.GetMessage() == warning.GetMessage() }) {
			texts = append(texts, warningText(warning))
		}
	}
	addWarnings(s, texts)
}

func warningText(warning *commonv1.Warning) doc.Text {
	text := doc.Same(warning.GetMessage())
	if cause, ok := russianReasons[warning.GetReason()]; ok {
		text.RU = cause + ": " + text.RU
	}
	return text
}

func addWarnings(s *doc.Section, texts []doc.Text) {
	if len(texts) > 0 {
		s.Add(doc.Block{Warnings: texts})
	}
}
