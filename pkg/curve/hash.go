package curve

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/npfval/npfval/pkg/fault"
)

// Hash returns the SHA-256, in hexadecimal, of everything in the snapshot.
//
// What is hashed is a text of its own, one line to a fact, with currencies in alphabetical order, numbers as their
// IEEE 754 bits and free text as hexadecimal bytes. Stored snapshots are found by this hash, so the text is fixed:
// a new fact may add a line only where it is set.
func (s *Snapshot) Hash() string {
	h := sha256.New()
	fmt.Fprintf(h, "npfval snapshot 1\ndate %s\n", s.Date)
	o := s.Options
	fmt.Fprintf(h, "options %t %t %t %t\n", o.AllowStale, o.AllowYieldsToMaturity, o.AllowImplausible, o.BootstrapParYields)
	for _, code := range slices.Sorted(maps.Keys(s.Curves)) {
		c := s.Curves[code]
		fmt.Fprintf(h, "curve %s %s %s %016x\n", code, c.Date, c.Yield, bits(c.AddOn))
		for _, t := range c.Tenors {
			fmt.Fprintf(h, "tenor %016x %s %016x %016x\n", bits(t.Years), t.SpotDate, bits(t.Spot), bits(t.Mean))
			for _, seen := range t.Window {
				fmt.Fprintf(h, "quote %s %016x\n", seen.Date, bits(seen.Rate))
			}
		}
		hashProvenance(h, c.Sources, c.Warnings)
	}
	for _, code := range slices.Sorted(maps.Keys(s.Unusable)) {
		cause := s.Unusable[code]
		fmt.Fprintf(h, "unusable %s %x %x %x\n", code, cause.Reason, cause.Message, cause.Remedy)
	}
	for _, code := range slices.Sorted(maps.Keys(s.ExchangeRates)) {
		rate := s.ExchangeRates[code]
		fmt.Fprintf(h, "exchange %s %s %016x\n", code, rate.Date, bits(rate.Roubles))
		hashProvenance(h, []Source{rate.Source}, rate.Warnings)
	}
	return hex.EncodeToString(h.Sum(nil))
}

func hashProvenance(h io.Writer, sources []Source, warnings []fault.Warning) {
	for _, source := range sources {
		fmt.Fprintf(h, "source %x %x %x\n", source.Format, source.Name, source.SHA256)
	}
	for _, w := range warnings {
		fmt.Fprintf(h, "warning %x %x\n", w.Reason, w.Message)
	}
}

// bits gives both zeros one form, since a database or JSON may not keep the sign of a zero.
func bits(x float64) uint64 {
	if x == 0 {
		return 0
	}
	return math.Float64bits(x)
}
