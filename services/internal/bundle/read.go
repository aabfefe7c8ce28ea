package bundle

import (
	"archive/zip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/internal/wire"
)

// largestWholeEntry bounds the entries that are read into memory.
const largestWholeEntry = 256 << 20

// Bundle is a bundle whose every byte has been checked.
type Bundle struct {
	Contents
	// Seal is the SHA-256 that the bundle ends with.
	Seal string

	name    string
	entries map[string]*zip.File
	sums    map[string]string
}

// Open checks a bundle's seal, its entries' hashes and the valuation's pins, and reads its contents.
// Whatever does not match is a fault of KindDamaged. The name is for messages.
func Open(name string, archive io.ReaderAt, size int64) (*Bundle, error) {
	b := &Bundle{name: name, entries: map[string]*zip.File{}, sums: map[string]string{}}
	seal, intact, err := checkSeal(archive, size)
	if err != nil {
		return nil, err
	}
	b.Seal = seal
	if reader, err := zip.NewReader(archive, size); err == nil {
		for _, entry := range reader.File {
			if b.entries[entry.Name] != nil {
				return nil, b.damaged("holds %q twice", entry.Name)
			}
			b.entries[entry.Name] = entry
		}
	}
	if !intact {
		return nil, b.explainBrokenSeal(archive)
	}
	for _, step := range []func() error{b.checkFormat, b.checkSums, b.readContents, b.checkPins} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return b, nil
}

// OpenFile opens the portfolio's file of the given index.
func (b *Bundle) OpenFile(index int) (io.ReadCloser, error) {
	name, err := b.find(portfolioFolder, index)
	if err != nil {
		return nil, err
	}
	return b.entries[name].Open()
}

// ContractsSHA256 returns the hash of the table of contract values.
func (b *Bundle) ContractsSHA256() string { return b.sums[contractsEntry] }

func (b *Bundle) damaged(format string, args ...any) error {
	return fault.New(fault.KindDamaged, "DAMAGED_BUNDLE", format, args...).At(fault.Place{File: b.name}).
		Fix("use another copy, or export the valuation again")
}

func (b *Bundle) notABundle() error {
	return fault.Invalid("NOT_A_BUNDLE", "is not the bundle of a valuation").At(fault.Place{File: b.name}).
		Fix("give the file that `npfval runs export` wrote, unchanged")
}

// explainBrokenSeal names the entry that has changed, if it can be told.
func (b *Bundle) explainBrokenSeal(archive io.ReaderAt) error {
	if b.entries[sumsEntry] != nil {
		if err := b.checkSums(); err != nil {
			return err
		}
	}
	// A bundle whose directory is lost can still be known by its first entry's name, which follows a header of fixed size.
	const localHeaderSize = 30
	first, _ := io.ReadAll(io.NewSectionReader(archive, localHeaderSize, int64(len(formatEntry))))
	if b.entries[formatEntry] == nil && string(first) != formatEntry {
		return b.notABundle()
	}
	return b.damaged("does not match its seal: it was cut short, packed anew or changed")
}

func (b *Bundle) checkFormat() error {
	var format struct {
		Name    string `json:"format"`
		Version int    `json:"version"`
	}
	if text, err := b.read(formatEntry); err != nil || json.Unmarshal(text, &format) != nil || format.Name != formatName {
		return b.notABundle()
	}
	if format.Version > formatVersion {
		return fault.Precondition("NEWER_BUNDLE", "has format %d, and this release reads up to %d", format.Version, formatVersion).
			At(fault.Place{File: b.name}).Fix("use a newer release of npfval")
	}
	return nil
}

func (b *Bundle) checkSums() error {
	text, err := b.read(sumsEntry)
	if err != nil {
		return err
	}
	for line := range strings.Lines(string(text)) {
		sum, name, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "  ")
		b.sums[name] = sum
		if b.entries[name] == nil {
			return b.damaged("lacks %q", name)
		}
	}
	var faults []error
	for _, name := range slices.Sorted(maps.Keys(b.entries)) {
		if name != sumsEntry && !b.matches(name) {
			faults = append(faults, b.damaged("its entry %q does not match its SHA-256", name))
		}
	}
	return errors.Join(faults...)
}

func (b *Bundle) matches(name string) bool {
	content, err := b.entries[name].Open()
	if err != nil {
		return false
	}
	defer content.Close()
	sum, err := sumOf(content)
	return err == nil && sum == b.sums[name]
}

func (b *Bundle) readContents() (err error) {
	b.Contents = Contents{
		Valuation: &aggregationv1.Valuation{}, Portfolio: &aggregationv1.Portfolio{},
		Spec: &aggregationv1.ValuationSpec{}, Outcome: &aggregationv1.Outcome{},
	}
	result := &aggregationv1.Result{}
	if err := errors.Join(b.readJSON(valuationEntry, b.Valuation), b.readJSON(portfolioEntry, b.Portfolio),
		b.readJSON(specEntry, b.Spec), b.readJSON(outcomeEntry, b.Outcome), b.readJSON(resultEntry, result)); err != nil {
		return err
	}
	if !proto.Equal(result, b.Outcome.GetResult()) || result.GetTotal() != b.Valuation.GetTotal() {
		return b.damaged("its entries %s, %s and %s disagree on the result", resultEntry, outcomeEntry, valuationEntry)
	}
	for i, attached := range filesOf(b.Spec) {
		name, err := b.find(specFolder, i)
		if err != nil {
			return err
		}
		if attached.Content, err = b.read(name); err != nil {
			return err
		}
	}
	return nil
}

// checkPins compares the snapshot and the input files with the hashes that the valuation recorded.
func (b *Bundle) checkPins() error {
	pins, snapshot := b.Valuation.GetPins(), b.Outcome.GetInputs().GetSnapshot()
	if _, err := wire.SnapshotFromProto(snapshot); err != nil || snapshot.GetHash() != pins.GetSnapshotSha256() {
		return b.damaged("its entry %q does not hold the market snapshot that the valuation pinned", outcomeEntry)
	}
	sums := slices.Collect(maps.Values(b.sums))
	for _, pin := range pins.GetFiles() {
		if !slices.Contains(sums, pin.GetSha256()) {
			return b.damaged("does not hold the file %q as the valuation pinned it", pin.GetName())
		}
	}
	return nil
}

func (b *Bundle) find(folder string, index int) (string, error) {
	prefix := numbered(folder, index)
	for name := range b.sums {
		if strings.HasPrefix(name, prefix) {
			return name, nil
		}
	}
	return "", b.damaged("lacks the entry %s…", prefix)
}

func (b *Bundle) readJSON(name string, message proto.Message) error {
	text, err := b.read(name)
	if err != nil {
		return err
	}
	if err := protojson.Unmarshal(text, message); err != nil {
		return fault.Precondition("UNREADABLE_BUNDLE", "its entry %q cannot be read: %v", name, err).At(fault.Place{File: b.name}).
			Fix("use the release of npfval that wrote it, or a newer one")
	}
	return nil
}

func (b *Bundle) read(name string) ([]byte, error) {
	entry := b.entries[name]
	if entry == nil {
		return nil, b.damaged("lacks %q", name)
	}
	text, err := readEntry(entry)
	if err != nil {
		return nil, b.damaged("its entry %q cannot be unpacked: %v", name, err)
	}
	return text, nil
}

func readEntry(entry *zip.File) ([]byte, error) {
	// The ZIP reader refuses to give more than the size that the entry declares.
	if entry.UncompressedSize64 > largestWholeEntry {
		return nil, fmt.Errorf("it is larger than %d MiB", largestWholeEntry>>20)
	}
	content, err := entry.Open()
	if err != nil {
		return nil, err
	}
	defer content.Close()
	return io.ReadAll(content)
}
