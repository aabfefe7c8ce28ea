package yamldoc

import (
	"iter"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"go.yaml.in/yaml/v3"

	"github.com/npfval/npfval/pkg/fault"
)

// Map is a set of keys with fixed names. The names that its reader asks for are the known ones,
// and any other key is a fault; so ask for every key, also where an earlier one was wrong.
type Map struct {
	node    Node
	entries []entry
	known   []string
}

type entry struct {
	key  string
	node Node
}

// Map starts reading a set of keys. Call it once for a value.
func (n Node) Map() *Map {
	m := &Map{node: n, entries: n.entries()}
	if len(m.entries) > 0 {
		n.doc.maps = append(n.doc.maps, m)
	}
	return m
}

// Entries yields, in the file's order, a set of keys whose names are the user's own.
func (n Node) Entries() iter.Seq2[string, Node] {
	return func(yield func(string, Node) bool) {
		for _, e := range n.entries() {
			if !yield(e.key, e.node) {
				return
			}
		}
	}
}

// entries lists the value's own keys, and then those that it takes from others with <<.
func (n Node) entries() []entry {
	if !n.IsMap() {
		if n.Given() && !n.IsNull() {
			n.Fail(fault.Invalid("WRONG_TYPE", "must be a set of keys").Fix("write key: value, with a space after the colon"))
		}
		return nil
	}
	var own, merged []entry
	lines := map[string]int{}
	for pair := range slices.Chunk(n.value.Content, 2) {
		key, value := resolve(pair[0]), resolve(pair[1])
		child := Node{doc: n.doc, value: value, line: pair[0].Line, path: &step{n.path, "." + key.Value}}
		switch first, repeated := lines[key.Value]; {
		case repeated:
			child.Fail(fault.Invalid("REPEATED_KEY", "was already given on line %d", first).Fix("keep one"))
		case key.ShortTag() == "!!merge":
			for _, source := range child.OneOrMore() {
				if source.value.Kind == yaml.MappingNode {
					source.path = n.path
				}
				merged = append(merged, source.entries()...)
			}
		default:
			lines[key.Value] = child.line
			own = append(own, entry{key.Value, child})
		}
	}
	for _, e := range merged {
		if _, overridden := lines[e.key]; !overridden {
			lines[e.key] = e.node.line
			own = append(own, e)
		}
	}
	return own
}

// Get returns the value of a key that may be absent.
func (m *Map) Get(key string) Node {
	if len(m.entries) > 0 && !slices.Contains(m.known, key) {
		m.known = append(m.known, key)
	}
	for _, e := range m.entries {
		if e.key == key {
			return e.node
		}
	}
	return Node{doc: m.node.doc, line: m.node.line, path: &step{m.node.path, "." + key}}
}

// Require is Get for a key that must be there, if the set itself is.
func (m *Map) Require(key string) Node {
	n := m.Get(key)
	if m.node.Given() && (!n.Given() || n.IsNull()) {
		n.Fail(fault.Invalid("MISSING_KEY", "is required").Fix("add it"))
	}
	return n
}

func (m *Map) reportUnknown() {
	for _, e := range m.entries {
		if slices.Contains(m.known, e.key) || m.node.doc.full() {
			continue
		}
		remedy := Suggest(e.key, m.known)
		if e.node.IsNull() && strings.Trim(e.key, "0123456789") == "" {
			remedy = "write numbers with a decimal point: a comma starts a new key"
		} else if strings.Contains(e.key, ":") {
			remedy = "put a space after the colon"
		}
		place := e.node.Place()
		place.Value = ""
		m.node.doc.add(fault.Invalid("UNKNOWN_KEY", "unknown key").At(place).Fix("%s", remedy))
	}
}

// Suggest writes the remedy for an unknown name: the nearest known one, and all of them if even that is far off.
func Suggest[S ~string](name string, known []S) string {
	if len(known) == 0 {
		return "remove it"
	}
	name = strings.ToLower(name[:min(len(name), longestKey)])
	names, nearest, least := make([]string, len(known)), "", 0
	for i, k := range known {
		names[i] = string(k)
		if distance := levenshtein.ComputeDistance(name, strings.ToLower(names[i])); i == 0 || distance < least {
			nearest, least = names[i], distance
		}
	}
	const mostListed = 30
	if least <= max(2, len(nearest)/3) || len(names) > mostListed {
		return "did you mean " + nearest + "?"
	}
	return "the nearest is " + nearest + "; write one of " + strings.Join(names, ", ")
}
