package yamldoc

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/npfval/npfval/pkg/fault"
)

// The limits of a document. A basis of a thousand schemes takes about a quarter of the first and a tenth of the last.
const (
	largestFile    = 2 << 20
	deepestNesting = 32
	longestKey     = 256
	mostValues     = 1_000_000
)

// Parse reads a file's syntax. The name is for messages.
func Parse(name string, content []byte) (*Document, error) {
	root, problem := parse(content)
	if problem != nil {
		return nil, problem.At(fault.Place{File: name})
	}
	return &Document{name: name, root: root, faulty: map[string]bool{}}, nil
}

func parse(content []byte) (*yaml.Node, *fault.Error) {
	if len(content) > largestFile {
		return nil, tooLarge(0, "is larger than %d MiB", largestFile>>20)
	}
	text, problem := decode(content)
	if problem != nil {
		return nil, problem
	}
	var root *yaml.Node
	for decoder := yaml.NewDecoder(bytes.NewReader(text)); ; {
		var next yaml.Node
		switch err := decoder.Decode(&next); {
		case errors.Is(err, io.EOF) && root == nil:
			return nil, fault.Invalid("EMPTY_FILE", "is empty")
		case errors.Is(err, io.EOF):
			budget := mostValues
			return root, checkShape(root, 0, &budget)
		case err != nil:
			return nil, syntaxFault(err, text)
		case len(next.Content) == 0 || isNull(next.Content[0]):
		case root != nil:
			return nil, fault.Invalid("INVALID_YAML", "a second document starts here").At(fault.Place{Row: int64(next.Line)}).
				Fix("remove the --- line, or move what follows it to a file of its own")
		default:
			root = next.Content[0]
		}
	}
}

// decode turns what Windows editors save into UTF-8.
func decode(content []byte) ([]byte, *fault.Error) {
	var from encoding.Encoding
	switch {
	case bytes.HasPrefix(content, []byte("\xff\xfe")), len(content) > 1 && content[0] != 0 && content[1] == 0:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(content, []byte("\xfe\xff")), len(content) > 1 && content[0] == 0 && content[1] != 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case utf8.Valid(content):
		from = unicode.UTF8BOM
	default:
		from = charmap.Windows1251
	}
	text, err := from.NewDecoder().Bytes(content)
	text = bytes.TrimRight(text, "\x1a\x00")
	if err != nil || bytes.IndexByte(text, 0) >= 0 {
		return nil, fault.Invalid("INVALID_YAML", "is not a text file").Fix("give a YAML file, saved as UTF-8")
	}
	return structuralSpaces.ReplaceAllFunc(text, func(spaces []byte) []byte {
		return bytes.ReplaceAll(spaces, []byte("\u00a0"), []byte(" "))
	}), nil
}

// structuralSpaces matches indentation and the space after a key, where text copied from a page or a document has no-break spaces.
var structuralSpaces = regexp.MustCompile(`(?m)(^[ -]*|:)\x{A0}[ \x{A0}-]*`)

var syntaxError = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)$`)

func syntaxFault(err error, text []byte) *fault.Error {
	parts := syntaxError.FindStringSubmatch(err.Error())
	line, _ := strconv.Atoi(parts[1])
	if strings.Contains(parts[2], "exceeded max depth") {
		return tooLarge(line, "is nested more than %d levels deep", deepestNesting)
	}
	remedy := "check the indentation, quotes and brackets on this line and the one before"
	if bytes.Contains(text, []byte("\n\t")) {
		remedy = "indent with spaces, not tabs"
	}
	return fault.Invalid("INVALID_YAML", "not valid YAML: %.200s", parts[2]).At(fault.Place{Row: int64(line)}).Fix("%s", remedy)
}

// checkShape walks the document as a reader would, through its aliases, so that no later walk can be longer or deeper.
func checkShape(n *yaml.Node, depth int, budget *int) *fault.Error {
	*budget--
	switch {
	case *budget < 0:
		return tooLarge(n.Line, "holds more than %d values once its aliases are expanded", mostValues)
	case depth > deepestNesting:
		return tooLarge(n.Line, "is nested more than %d levels deep", deepestNesting)
	case n.Kind == yaml.AliasNode:
		return checkShape(n.Alias, depth, budget)
	case n.Tag != "" && !strings.HasPrefix(n.Tag, "!!"), n.Tag == "!!binary":
		return fault.Invalid("INVALID_YAML", "tags are not supported").At(fault.Place{Row: int64(n.Line), Value: n.Tag}).Fix("write the value itself")
	}
	for i, child := range n.Content {
		if key := resolve(child); n.Kind == yaml.MappingNode && i%2 == 0 && (key.Kind != yaml.ScalarNode || len(key.Value) > longestKey) {
			return fault.Invalid("INVALID_YAML", "a key must be plain text of at most %d bytes", longestKey).At(fault.Place{Row: int64(child.Line)})
		}
		if problem := checkShape(child, depth+1, budget); problem != nil {
			return problem
		}
	}
	return nil
}

func tooLarge(line int, format string, args ...any) *fault.Error {
	return fault.New(fault.KindLimit, "YAML_TOO_LARGE", format, args...).At(fault.Place{Row: int64(line)}).Fix("check that this is the file you meant")
}

func resolve(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

func isNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.ShortTag() == "!!null" }
