// Package bundle writes and reads the archive of one valuation: a ZIP file with all that is needed to repeat it.
// docs/runs.md describes the format, which every later release must go on reading.
package bundle

import (
	"fmt"
	"io"
	"path"
	"strings"
	"unicode"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protopath"
	"google.golang.org/protobuf/reflect/protorange"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/internal/wire"
)

const (
	formatName    = "npfval-bundle"
	formatVersion = 1

	formatEntry    = "format.json"
	valuationEntry = "valuation.json"
	portfolioEntry = "portfolio.json"
	specEntry      = "spec.json"
	outcomeEntry   = "outcome.json"
	resultEntry    = "result.json"
	contractsEntry = "contracts.csv"

	portfolioFolder = "portfolio"
	specFolder      = "spec"
)

// Contents is what a bundle holds besides its large files.
type Contents struct {
	Valuation *aggregationv1.Valuation
	Portfolio *aggregationv1.Portfolio
	// Spec holds the basis itself, and every option that the valuation ran with. Its scenarios include those
	// that were read from its scenario files.
	Spec *aggregationv1.ValuationSpec
	// Outcome holds the market snapshot among its inputs.
	Outcome *aggregationv1.Outcome
}

// Write writes a bundle. The file function writes the portfolio's file of that index, and contracts the table of contract values.
func Write(output io.Writer, contents Contents, file func(int, io.Writer) error, contracts func(io.Writer) error) error {
	w := newSealedWriter(output, contents.Valuation.GetEndTime().AsTime())
	addJSON := func(name string, message proto.Message) {
		w.add(name, func(entry io.Writer) error {
			text, err := wire.JSON(message)
			if err == nil {
				_, err = entry.Write(text)
			}
			return err
		})
	}
	w.addBytes(formatEntry, fmt.Appendf(nil, "{\"format\": %q, \"version\": %d}\n", formatName, formatVersion))
	addJSON(valuationEntry, contents.Valuation)
	addJSON(resultEntry, contents.Outcome.GetResult())
	addJSON(outcomeEntry, contents.Outcome)

	// The basis, its tables and the other files of the spec become entries of their own, which people can open.
	spec := proto.CloneOf(contents.Spec)
	for i, attached := range filesOf(spec) {
		w.addBytes(numbered(specFolder, i)+portable(attached.GetName()), attached.GetContent())
		attached.Content = nil
	}
	addJSON(specEntry, spec)

	addJSON(portfolioEntry, contents.Portfolio)
	for i, stored := range contents.Portfolio.GetFiles() {
		w.add(numbered(portfolioFolder, i)+portable(stored.GetName()), func(entry io.Writer) error { return file(i, entry) })
	}
	w.add(contractsEntry, contracts)
	return w.close()
}

// filesOf returns the files in a spec, in the order of their fields' numbers.
func filesOf(spec *aggregationv1.ValuationSpec) []*commonv1.File {
	var files []*commonv1.File
	_ = protorange.Options{Stable: true}.Range(spec.ProtoReflect(), func(visit protopath.Values) error {
		if message, ok := visit.Index(-1).Value.Interface().(interface{ Interface() proto.Message }); ok {
			if file, ok := message.Interface().(*commonv1.File); ok {
				files = append(files, file)
			}
		}
		return nil
	}, nil)
	return files
}

// numbered returns how the name of a folder's entry starts. The number alone identifies the entry.
func numbered(folder string, index int) string { return fmt.Sprintf("%s/%d-", folder, index+1) }

// portable makes a user's file name safe to unpack on any system.
func portable(name string) string {
	const longest = 60
	letters := []rune(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '.' || r == '-' {
			return r
		}
		return '_'
	}, path.Base(strings.ReplaceAll(name, `\`, "/"))))
	return strings.TrimRight(string(letters[max(0, len(letters)-longest):]), ".")
}
