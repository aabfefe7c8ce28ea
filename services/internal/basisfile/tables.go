package basisfile

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/npfval/npfval/pkg/fault"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/pkg/mortality"
	"github.com/npfval/npfval/services/internal/lifetable"
	"github.com/npfval/npfval/services/internal/yamldoc"
)

// mostTables bounds the work that one document can ask for.
const mostTables = 200

// CollectTables reads the life tables that a basis, or a fragment of one, names. Their paths are taken
// from the folder of the fragment's document, where faults are noted.
func CollectTables(fragment yamldoc.Node, read func(path string) (*commonv1.File, error)) []*commonv1.File {
	var names []yamldoc.Node
	for _, assumption := range child(fragment, "mortality").Entries() {
		file := child(assumption, "file")
		if file.IsMap() {
			names = append(names, child(file, "male"), child(file, "female"))
		} else {
			names = append(names, file)
		}
	}
	var tables []*commonv1.File
	var paths []string
	for _, n := range slices.DeleteFunc(names, func(n yamldoc.Node) bool { return n.Text() == "" }) {
		path := beside(n.Place().File, n.Text())
		if slices.Contains(paths, path) || len(paths) > mostTables {
			continue
		}
		file, err := read(filepath.FromSlash(path))
		if err != nil {
			cause := err.Error()
			if faults := fault.All(err); len(faults) > 0 {
				cause = faults[0].Message
			}
			n.Fail(fault.Invalid("UNREADABLE_FILE", "%s %s", path, cause).Fix("give the path from the folder of this file"))
			continue
		}
		paths, tables = append(paths, path), append(tables, file)
	}
	return tables
}

// child looks one key up, and leaves it to the full reading to judge the others.
func child(n yamldoc.Node, key string) yamldoc.Node {
	for name, value := range n.Entries() {
		if name == key {
			return value
		}
	}
	return yamldoc.Node{}
}

// slashed lets a basis written on Windows be read anywhere.
func slashed(name string) string { return path.Clean(strings.ReplaceAll(name, `\`, "/")) }

func beside(document, name string) string {
	if name = slashed(name); path.IsAbs(name) || filepath.IsAbs(name) {
		return name
	}
	return path.Join(path.Dir(slashed(document)), name)
}

// A shelf holds the files that came with a document, and reads each once.
type shelf struct {
	document string
	files    []*commonv1.File
	read     map[shelved]*lifetable.File
}

type shelved struct {
	file  *commonv1.File
	sheet string
}

// find looks a name up as a path from the document, then as it stands, then by its last element.
func (s *shelf) find(name string) (*commonv1.File, *fault.Error) {
	for _, matches := range []func(string) bool{
		func(file string) bool { return file == beside(s.document, name) },
		func(file string) bool { return file == slashed(name) },
		func(file string) bool { return file == path.Base(slashed(name)) },
	} {
		found := slices.DeleteFunc(slices.Clone(s.files), func(f *commonv1.File) bool { return !matches(slashed(f.GetName())) })
		if len(found) == 0 {
			continue
		}
		if slices.ContainsFunc(found, func(f *commonv1.File) bool { return !slices.Equal(f.GetContent(), found[0].GetContent()) }) {
			return nil, fault.Invalid("AMBIGUOUS_TABLE", "different files of this name were given").Fix("send one")
		}
		return found[0], nil
	}
	return nil, fault.Invalid("MISSING_TABLE", "no life table of this name was given").Fix("send the file with the basis, under this name")
}

// table returns one sex's table from the file that n names. alone says that the file was named for that sex only.
func (s *shelf) table(n yamldoc.Node, sheet string, sex mortality.Sex, alone bool) mortality.Table {
	file, problem := s.find(n.Text())
	if problem != nil {
		n.Fail(problem)
		return mortality.Table{}
	}
	key := shelved{file, sheet}
	parsed, seen := s.read[key]
	if !seen && len(s.read) >= mostTables {
		n.Fail(fault.New(fault.KindLimit, "TOO_MANY_ENTRIES", "the basis names more than %d life tables", mostTables))
		return mortality.Table{}
	}
	if !seen {
		var err error
		parsed, err = lifetable.Read(file.GetName(), file.GetContent(), sheet)
		n.Report(err)
		s.read[key] = parsed
	}
	if parsed == nil {
		n.Fail(fault.Invalid("INVALID_LIFE_TABLE", "this life table has faults").Fix("see the faults listed for that file"))
		return mortality.Table{}
	}
	table, problem := parsed.Table(sex, alone)
	if problem != nil {
		n.Fail(problem)
	}
	return table
}
