// Package basisfile reads a basis from its YAML document and life tables.
package basisfile

import (
	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/fault"
	basisv1 "github.com/npfval/npfval/pkg/gen/npfval/basis/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/internal/yamldoc"
)

// Parse reads and validates a basis. Its error holds every fault, each with file, line and key path.
func Parse(files *basisv1.BasisFiles) (*basis.Basis, error) {
	if files.GetDocument() == nil {
		return nil, fault.Invalid("MISSING_BASIS", "is required").Field("basis", "").Fix("give the basis's YAML document and its life tables")
	}
	doc, err := yamldoc.Parse(files.GetDocument().GetName(), files.GetDocument().GetContent())
	if err != nil {
		return nil, err
	}
	b := basis.New()
	newReader(b, doc.Root(), files.GetTables()).basis(doc.Root())
	if err := doc.Err(); err != nil {
		return nil, err
	}
	return b, nil
}

// Patch returns a copy of base with a fragment of a basis file laid over it. Sets of keys merge; a number,
// a yearly series or a list replaces the old one whole. The scheme or mortality name "*" stands for all of
// them, and a fragment cannot add a scheme.
//
// Faults are noted in the fragment's document, and the result may be used only if that has none.
func Patch(base *basis.Basis, fragment yamldoc.Node, tables []*commonv1.File) *basis.Basis {
	r := newReader(base.Clone(), fragment, tables)
	r.patching = true
	r.basis(fragment)
	return r.result
}

// Collect gathers a basis document and the life tables that it names, through read.
func Collect(path string, read func(path string) (*commonv1.File, error)) (*basisv1.BasisFiles, error) {
	document, err := read(path)
	if err != nil {
		return nil, err
	}
	doc, err := yamldoc.Parse(document.GetName(), document.GetContent())
	if err != nil {
		return nil, err
	}
	tables := CollectTables(doc.Root(), read)
	if doc.Err() != nil {
		// The rest is read too, so that one pass shows every fault.
		newReader(basis.New(), doc.Root(), tables).basis(doc.Root())
		return nil, doc.Err()
	}
	return &basisv1.BasisFiles{Document: document, Tables: tables}, nil
}
