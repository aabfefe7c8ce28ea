package scenariofile

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/internal/basisfile"
	"github.com/npfval/npfval/services/internal/yamldoc"
)

// Collect gathers a scenario file and the curves and life tables that it names, through read.
func Collect(name string, read func(path string) (*commonv1.File, error)) (*aggregationv1.ScenarioFiles, error) {
	document, err := read(name)
	if err != nil {
		return nil, err
	}
	doc, err := yamldoc.Parse(document.GetName(), document.GetContent())
	if err != nil {
		return nil, err
	}
	files := &aggregationv1.ScenarioFiles{Document: document}
	attach := func(path string) (*commonv1.File, error) {
		if i := slices.IndexFunc(files.GetAttachments(), func(f *commonv1.File) bool { return f.GetName() == path }); i >= 0 {
			return files.GetAttachments()[i], nil
		}
		file, err := read(path)
		if err == nil {
			files.Attachments = append(files.Attachments, file)
		}
		return file, err
	}
	for _, node := range child(doc.Root(), "scenarios").Entries() {
		basisfile.CollectTables(child(node, "basis"), attach)
		for _, rates := range child(node, "curves").Entries() {
			if file := child(rates, "file"); file.Text() != "" {
				_, err := attach(filepath.FromSlash(located(file)))
				file.Report(err)
			}
		}
	}
	return files, doc.Err()
}

// child looks one key up, and leaves it to the full reading to judge the others.
func child(n yamldoc.Node, key string) yamldoc.Node {
	if n.IsMap() {
		for name, value := range n.Entries() {
			if name == key {
				return value
			}
		}
	}
	return yamldoc.Node{}
}

func slashed(name string) string { return path.Clean(strings.ReplaceAll(name, `\`, "/")) }

// located returns the path that a value names, taken from the folder of its document.
func located(n yamldoc.Node) string {
	name := slashed(n.Text())
	if path.IsAbs(name) || filepath.IsAbs(name) {
		return name
	}
	return path.Join(path.Dir(slashed(n.Place().File)), name)
}

// attached finds the file that a value names: as a path from the document, or as it stands.
func attached(files []*commonv1.File, n yamldoc.Node) *commonv1.File {
	for _, name := range []string{located(n), slashed(n.Text())} {
		if i := slices.IndexFunc(files, func(f *commonv1.File) bool { return slashed(f.GetName()) == name }); i >= 0 {
			return files[i]
		}
	}
	n.Fail(fault.Invalid("MISSING_CURVE", "no file of this name was given").Fix("attach it under this name"))
	return nil
}
