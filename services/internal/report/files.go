package report

import (
	"encoding/json"
	"errors"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	feev1 "github.com/npfval/npfval/pkg/gen/npfval/fee/v1"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	"github.com/npfval/npfval/services/internal/wire"
)

// jsonFile is a file that a command printed, with its top keys, which tell what it is.
type jsonFile struct {
	name    string
	content []byte
	keys    map[string]json.RawMessage
}

func newJSONFile(file *commonv1.File) (jsonFile, error) {
	// A shell on Windows redirects output with a byte-order mark, and often as UTF-16.
	content, _, err := transform.Bytes(unicode.BOMOverride(encoding.Nop.NewDecoder()), file.GetContent())
	f := jsonFile{name: file.GetName(), content: content}
	if err == nil {
		err = json.Unmarshal(content, &f.keys)
	}
	if err != nil {
		return f, f.refuse("INVALID_JSON", "is not a JSON object: %v", err).Fix("give the file as npfval wrote it with --out or --format json")
	}
	return f, nil
}

func (f jsonFile) refuse(reason fault.Reason, format string, args ...any) *fault.Error {
	return fault.Invalid(reason, format, args...).At(fault.Place{File: f.name})
}

func (f jsonFile) has(key string) bool { return f.keys[key] != nil }

func (f jsonFile) read(message proto.Message) error {
	if err := protojson.Unmarshal(f.content, message); err != nil {
		return f.refuse("INVALID_JSON", "cannot be read: %s", strings.TrimSpace(strings.TrimPrefix(err.Error(), "proto:"))).
			Fix("give the file unchanged, to the version of npfval that wrote it or a later one")
	}
	return nil
}

// ReadOutcome reads an outcome.json, or a result.json as an outcome that holds only the figures.
func ReadOutcome(file *commonv1.File) (*aggregationv1.Outcome, error) {
	f, err := newJSONFile(file)
	if err != nil {
		return nil, err
	}
	outcome := &aggregationv1.Outcome{Result: &aggregationv1.Result{}}
	switch {
	case f.has("result"):
		err = f.read(outcome)
	case f.has("categories"):
		err = f.read(outcome.Result)
	default:
		err = f.refuse("NOT_A_VALUATION", "does not hold a valuation").Fix("give the outcome.json that value --out wrote")
	}
	if err != nil {
		return nil, err
	}
	if _, err := newValuation("outcome", outcome); err != nil {
		return nil, inFile(f.name, err)
	}
	return outcome, nil
}

func inFile(name string, err error) error {
	var placed []error
	for _, e := range fault.All(err) {
		placed = append(placed, e.At(fault.Place{File: name}))
	}
	if len(placed) == 0 {
		return err
	}
	return errors.Join(placed...)
}

// results are the calculations that go beyond the liability.
type results struct {
	deficits     []*solvencyv1.Deficit
	standards    []*solvencyv1.StandardValuation
	reviews      []*solvencyv1.BalanceReview
	changes      []*solvencyv1.ChangeAnalysis
	rollForwards []*solvencyv1.RollForward
	fees         []*feev1.FeeCalculation
}

func readResults(files []*commonv1.File, date calendar.Date) (r results, err error) {
	var errs []error
	for _, file := range files {
		errs = append(errs, r.add(file, date))
	}
	return r, errors.Join(errs...)
}

func (r *results) add(file *commonv1.File, date calendar.Date) error {
	f, err := newJSONFile(file)
	if err != nil {
		return err
	}
	asAt := func() string { return "" }
	var message proto.Message
	switch {
	case f.has("before_floor"):
		m := appendNew(&r.deficits)
		message, asAt = m, m.GetValuationDate
	case f.has("bands"):
		m := appendNew(&r.standards)
		message, asAt = m, m.GetDate
	case f.has("adequacy"):
		m := appendNew(&r.reviews)
		message, asAt = m, m.GetValuationDate
	case f.has("steps"):
		m := appendNew(&r.changes)
		message, asAt = m, m.GetDate
	case f.has("rolled"):
		message = appendNew(&r.rollForwards)
	case f.has("benchmark_income"):
		message = appendNew(&r.fees)
	default:
		return f.refuse("UNKNOWN_RESULT", "is not a result that a report can hold").
			Fix("give what deficit, standard, balance, change, roll-forward or fee prints with --format json")
	}
	if err := f.read(message); err != nil {
		return err
	}
	if asAt() != "" && asAt() != date.String() {
		return f.refuse("RESULT_OF_OTHER_DATE", "is as at %s, and the valuation as at %s", asAt(), date).Fix("calculate it again from this valuation")
	}
	return nil
}

func appendNew[M any](list *[]*M) *M {
	*list = append(*list, new(M))
	return (*list)[len(*list)-1]
}

// agreeWith refuses an analysis of change that ends in another figure than the report's.
func (r results) agreeWith(v *valuation) error {
	for _, analysis := range r.changes {
		if total, err := wire.Decimal("total", analysis.GetTotal()); err != nil || !total.Equal(v.total) {
			return fault.Invalid("RESULT_OF_OTHER_VALUATION", "the analysis of change ends at %s, and this valuation's total is %s", analysis.GetTotal(), v.result.GetTotal()).
				Fix("run change with the inputs of this valuation")
		}
	}
	return nil
}
