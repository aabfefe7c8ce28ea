package yamldoc

import (
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/npfval/npfval/pkg/fault"
)

// Node is one value of a document, or the place where an absent one would be.
// Reading an absent value gives zero and no fault; reading a wrong one gives zero and notes a fault.
type Node struct {
	doc   *Document
	value *yaml.Node
	line  int
	path  *step
}

// A step is the last element of a key path: a key, or an index in brackets.
type step struct {
	parent *step
	text   string
}

func (s *step) String() string {
	if s == nil {
		return ""
	}
	return strings.TrimPrefix(s.parent.String()+s.text, ".")
}

// Given reports whether the value is in the file.
func (n Node) Given() bool { return n.value != nil }

// IsNull reports whether the key is there with nothing, null or ~ after it.
func (n Node) IsNull() bool { return n.Given() && isNull(n.value) }

// IsMap reports whether the value is a set of keys.
func (n Node) IsMap() bool { return n.Given() && n.value.Kind == yaml.MappingNode }

// IsList reports whether the value is a list.
func (n Node) IsList() bool { return n.Given() && n.value.Kind == yaml.SequenceNode }

// Place returns the value's file, line and key path, and its text if it is a single value.
func (n Node) Place() fault.Place {
	place := fault.Place{File: n.doc.name, Row: int64(n.line), Column: n.path.String()}
	if n.Given() && n.value.Kind == yaml.ScalarNode {
		place.Value = n.value.Value
	}
	return place
}

// Fail notes a fault at this value, unless the value, or one that holds it, already has one.
func (n Node) Fail(e *fault.Error) {
	if n.doc.full() {
		return
	}
	for s := n.path; ; s = s.parent {
		if n.doc.faulty[s.String()] {
			return
		}
		if s == nil {
			break
		}
	}
	n.doc.faulty[n.path.String()] = true
	n.doc.add(e.At(n.Place()))
}

// Report notes the faults of a later check. One that names a file keeps its place. Any other is
// placed by its column, which is a key path below this value, such as schemes.ops.exits[0].rate.
func (n Node) Report(err error) {
	faults := fault.All(err)
	if err != nil && len(faults) == 0 {
		n.Fail(fault.Invalid("INVALID_VALUE", "%v", err))
	}
	for _, e := range faults {
		if n.doc.full() {
			return
		}
		if e.Place.File != "" {
			n.doc.faulty[n.path.String()] = true
			n.doc.add(e)
			continue
		}
		placed := *e
		placed.Place.Column = ""
		n.find("." + e.Place.Column).Fail(&placed)
	}
}

// find follows a key path. It stops early at a single value that stands for all below it, as one number does for both sexes.
func (n Node) find(path string) Node {
	if path == "" || path == "." || n.Given() && n.value.Kind == yaml.ScalarNode {
		return n
	}
	var children []Node
	if n.IsList() {
		children = n.Items()
	} else if n.IsMap() {
		for _, e := range n.entries() {
			children = append(children, e.node)
		}
	}
	// Keys may hold dots, so the longest that fits wins.
	best, length := Node{}, 0
	for _, child := range children {
		rest, found := strings.CutPrefix(path, child.path.text)
		if found && (rest == "" || rest[0] == '.' || rest[0] == '[') && len(child.path.text) > length {
			best, length = child, len(child.path.text)
		}
	}
	if length > 0 {
		return best.find(path[length:])
	}
	n.value = nil
	for key := range strings.SplitSeq(strings.TrimPrefix(path, "."), ".") {
		n.path = &step{n.path, "." + key}
	}
	return n
}

// Items returns the entries of a list. A key with nothing after it is an empty list.
func (n Node) Items() []Node {
	if !n.IsList() {
		if n.Given() && !n.IsNull() {
			n.Fail(fault.Invalid("WRONG_TYPE", "must be a list").Fix("start each entry with a dash, or write [a, b]"))
		}
		return nil
	}
	items := make([]Node, len(n.value.Content))
	for i, item := range n.value.Content {
		items[i] = Node{doc: n.doc, value: resolve(item), line: item.Line, path: &step{n.path, "[" + strconv.Itoa(i) + "]"}}
	}
	return items
}

// OneOrMore returns the entries of a list, or the value itself if it is no list.
func (n Node) OneOrMore() []Node {
	if n.Given() && !n.IsList() {
		return []Node{n}
	}
	return n.Items()
}
