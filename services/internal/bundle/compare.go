package bundle

import (
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

// Differences lists what a repeated valuation does not share with the bundle's: its figures, and the hashes of
// the files that it read. Warnings and the data checks' findings are words, which a later release may put otherwise.
func Differences(kept, repeated *aggregationv1.Outcome) []string {
	var differences []string
	compare("", figures(kept).ProtoReflect(), figures(repeated).ProtoReflect(), &differences)
	return differences
}

func figures(outcome *aggregationv1.Outcome) *aggregationv1.Outcome {
	result := proto.CloneOf(outcome.GetResult())
	if result != nil {
		result.Warnings = nil
	}
	// A repeat takes the scenarios as they were read, and not their files.
	files := slices.DeleteFunc(slices.Clone(outcome.GetInputs().GetFiles()), func(file *aggregationv1.InputFile) bool {
		return file.GetKind() == aggregationv1.InputFile_KIND_SCENARIOS
	})
	return &aggregationv1.Outcome{Result: result, MonthlyFlows: outcome.GetMonthlyFlows(), Inputs: &aggregationv1.Inputs{Files: files}}
}

func compare(path string, kept, repeated protoreflect.Message, differences *[]string) {
	fields := kept.Descriptor().Fields()
	for i := range fields.Len() {
		field := fields.Get(i)
		name, was, is := path+field.TextName(), kept.Get(field), repeated.Get(field)
		switch {
		case was.Equal(is):
		case field.IsList() && field.Message() != nil && was.List().Len() == is.List().Len():
			for j := range was.List().Len() {
				compare(fmt.Sprintf("%s[%d].", name, j), was.List().Get(j).Message(), is.List().Get(j).Message(), differences)
			}
		case field.IsList():
			*differences = append(*differences, fmt.Sprintf("%s differs: it had %d entries and now has %d", name, was.List().Len(), is.List().Len()))
		case field.Message() != nil && !field.IsMap():
			compare(name+".", was.Message(), is.Message(), differences)
		default:
			*differences = append(*differences, fmt.Sprintf("%s was %v and is now %v", name, was, is))
		}
	}
}
