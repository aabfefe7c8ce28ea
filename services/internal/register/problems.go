package register

import (
	"cmp"
	"slices"

	"github.com/npfval/npfval/pkg/fault"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/services/internal/wire"
)

const (
	mostExamples    = 5
	problemsInSlice = 1000
	// longestText is the most characters of a cell or a heading that are repeated.
	longestText = 200
)

// cause is what problems are grouped by.
type cause struct {
	reason  fault.Reason
	column  string
	warning bool
}

func (c cause) severity() registerv1.Severity {
	if c.warning {
		return registerv1.Severity_SEVERITY_WARNING
	}
	return registerv1.Severity_SEVERITY_ERROR
}

// finding is one problem.
type finding struct {
	cause
	row int64
	id  []byte
	// fault is nil for a finding that is only counted.
	fault *fault.Error
	// stopsRun marks an error that leaving out a row does not mend.
	stopsRun bool
}

// warningOf returns a warning that is not about one cell.
func warningOf(problem *fault.Error) finding {
	return finding{cause: cause{reason: problem.Reason, warning: true}, row: problem.Place.Row, fault: problem}
}

// fatal returns an error of a whole file or register.
func fatal(problem *fault.Error) finding {
	return finding{cause: cause{reason: problem.Reason}, row: problem.Place.Row, fault: problem, stopsRun: true}
}

// wantsWords counts a finding of the block, and reports whether it may be shown: as an example, or in the full list.
func (w *worker) wantsWords(c cause) bool {
	w.examples[c]++
	return w.examples[c] <= mostExamples || w.reader.options.Problems != nil
}

// problemLog groups findings, and passes them on to the caller that wants them all.
type problemLog struct {
	receiver  func([]*registerv1.RegisterProblem) error
	excluding bool

	groups  []*registerv1.ProblemGroup
	byCause map[cause]*registerv1.ProblemGroup
	unsent  []*registerv1.RegisterProblem
	// stopped says that the register cannot be valued.
	stopped bool
}

func (l *problemLog) add(found finding) {
	l.stopped = l.stopped || !found.warning && (found.stopsRun || !l.excluding)
	group := l.byCause[found.cause]
	if group == nil {
		if l.byCause == nil {
			l.byCause = map[cause]*registerv1.ProblemGroup{}
		}
		group = &registerv1.ProblemGroup{Severity: found.severity(), Reason: string(found.reason), Column: found.column, Check: checkOf(found.reason)}
		l.byCause[found.cause], l.groups = group, append(l.groups, group)
	}
	if group.Count++; group.GetCount() <= mostExamples {
		group.Examples = append(group.Examples, problemOf(found.fault))
	}
	if l.receiver != nil {
		l.unsent = append(l.unsent, &registerv1.RegisterProblem{
			Severity: found.severity(), Problem: problemOf(found.fault), ContractId: shortText(string(found.id)),
		})
	}
}

func (l *problemLog) flush() error {
	if len(l.unsent) == 0 {
		return nil
	}
	problems := l.unsent
	l.unsent = nil
	return l.receiver(problems)
}

// sorted returns the groups, errors first.
func (l *problemLog) sorted() []*registerv1.ProblemGroup {
	return slices.SortedStableFunc(slices.Values(l.groups), func(a, b *registerv1.ProblemGroup) int {
		return cmp.Compare(b.GetSeverity(), a.GetSeverity())
	})
}

func problemOf(e *fault.Error) *commonv1.Problem {
	problem := wire.ProblemToProto(e)
	problem.Column, problem.Value = shortText(problem.GetColumn()), shortText(problem.GetValue())
	return problem
}

func shortText(text string) string {
	characters := 0
	for i := range text {
		if characters++; characters > longestText {
			return wire.Text(text[:i]) + "…"
		}
	}
	return wire.Text(text)
}
