// Package yamldoc reads the YAML files that people write by hand, strictly and in one pass.
//
// A reader asks for the keys it knows and gets plain values back. Whatever is wrong is noted in the
// Document with its line and key path, and Err returns all of it, with every key that nobody asked for:
//
//	doc, err := yamldoc.Parse(name, content)
//	top := doc.Root().Map()
//	start := top.Require("period_start").Date()
//	rate := top.Get("rate").Fraction()
//	return doc.Err()
package yamldoc

import (
	"cmp"
	"errors"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/npfval/npfval/pkg/fault"
)

const mostFaults = 200

// Document is one parsed file and the faults found in it so far. It is for one goroutine.
type Document struct {
	name   string
	root   *yaml.Node
	maps   []*Map
	faults []*fault.Error
	// faulty holds the key paths that have a fault, so that one slip is reported once.
	faulty map[string]bool
}

// Root returns the document's top value.
func (d *Document) Root() Node { return Node{doc: d, value: d.root, line: d.root.Line} }

// Err returns every fault in order of line, or nil. Call it when all keys have been asked for.
func (d *Document) Err() error {
	for _, m := range d.maps {
		m.reportUnknown()
	}
	d.maps = nil
	slices.SortStableFunc(d.faults, func(a, b *fault.Error) int {
		return cmp.Or(cmp.Compare(d.fileOrder(a), d.fileOrder(b)), cmp.Compare(a.Place.Row, b.Place.Row))
	})
	errs := make([]error, 0, len(d.faults)+1)
	for _, e := range d.faults {
		errs = append(errs, e)
	}
	if d.full() {
		errs = append(errs, fault.Invalid("TOO_MANY_PROBLEMS", "only the first %d problems are shown", mostFaults).At(fault.Place{File: d.name}))
	}
	return errors.Join(errs...)
}

// fileOrder puts the faults of the files that the document names after its own.
func (d *Document) fileOrder(e *fault.Error) string {
	if e.Place.File == d.name {
		return ""
	}
	return e.Place.File
}

func (d *Document) full() bool { return len(d.faults) >= mostFaults }

func (d *Document) add(e *fault.Error) {
	if !d.full() {
		d.faults = append(d.faults, e)
	}
}
