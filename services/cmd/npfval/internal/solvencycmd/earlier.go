package solvencycmd

import (
	"bytes"
	"encoding/json"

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

func openResult(path, writer string) (*resultFile, error) {
	file, err := cli.ReadFile(path)
	if err != nil {
		return nil, err
	}
	r := &resultFile{path: path, writer: writer}
	// PowerShell's > writes UTF-16.
	r.content, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), file.GetContent())
	if err != nil || json.Unmarshal(r.content, &r.keys) != nil {
		return nil, r.refuse("is not one whole JSON object")
	}
	return r, nil
}

func (r *resultFile) refuse(message string) error {
	return fault.Invalid("INVALID_RESULT", "%s", message).At(fault.Place{File: r.path}).Fix("give %s", r.writer)
}

// has reports whether the object has a key, and a value for it.
func (r *resultFile) has(key string) bool {
	value, found := r.keys[key]
	return found && !bytes.Equal(value, []byte("null"))
}

// decode reads the file as a message that is known by a key of its own. Fields of a later version are passed over.
func (r *resultFile) decode(into proto.Message, key string) error {
	if !r.has(key) {
		return r.refuse("is another kind of result: it has no \"" + key + "\"")
	}
	if err := (protojson.UnmarshalOptions{DiscardUnknown: true}).Unmarshal(r.content, into); err != nil {
		return r.refuse("is damaged: " + err.Error())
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
