package solvencycmd

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
)

// resultFile is the JSON that an earlier command wrote.
type resultFile struct {
	path    string
	content []byte
	keys    map[string]json.RawMessage
	// writer says which command writes the file that is wanted.
	writer string
}

// largestResult leaves room for an outcome with the monthly flows of many currencies.
const largestResult = 512 << 20

func openResult(path, writer string) (*resultFile, error) {
	file, err := cli.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	r := &resultFile{path: path, writer: writer}
	// PowerShell's > writes UTF-16.
	r.content, err = io.ReadAll(transform.NewReader(io.LimitReader(file, largestResult), unicode.BOMOverride(transform.Nop)))
	if err == nil {
		err = json.Unmarshal(r.content, &r.keys)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := bytes.Count(r.content[:syntax.Offset], []byte("\n")) + 1
		return nil, r.refuse("is not valid JSON: " + syntax.Error()).At(fault.Place{Row: int64(line)})
	} else if err != nil {
		return nil, r.refuse("is not a JSON object")
	}
	return r, nil
}

func (r *resultFile) refuse(message string) *fault.Error {
	return fault.Invalid("INVALID_RESULT", "%s", message).At(fault.Place{File: r.path}).Fix("give %s", r.writer)
}

// has reports whether the object has a key, and a value for it.
func (r *resultFile) has(key string) bool {
	value, found := r.keys[key]
	return found && !bytes.Equal(value, []byte("null"))
}

// decode reads the file as a message that is known by a key of its own.
func (r *resultFile) decode(into proto.Message, key string) error {
	return r.unmarshal(key, r.content, into)
}

// decodePart reads the value of one key.
func (r *resultFile) decodePart(key string, into proto.Message) error {
	return r.unmarshal(key, r.keys[key], into)
}

// unmarshal passes over the fields of a later version.
func (r *resultFile) unmarshal(key string, text []byte, into proto.Message) error {
	if !r.has(key) {
		return r.refuse("is another kind of result: it has no \"" + key + "\"")
	}
	if err := (protojson.UnmarshalOptions{DiscardUnknown: true}).Unmarshal(text, into); err != nil {
		return r.refuse(fmt.Sprintf("is damaged: %.200s", err))
	}
	return nil
}

func readResult(path, writer string, into proto.Message, key string) error {
	file, err := openResult(path, writer)
	if err != nil {
		return err
	}
	return file.decode(into, key)
}
