package wire

import (
	"bytes"
	"encoding/json"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"
)

// JSONOptions is the API's JSON form: the proto field names, with zero values included.
var JSONOptions = protojson.MarshalOptions{UseProtoNames: true, EmitDefaultValues: true}

// JSON writes a message as indented text that is the same on every run, which protojson alone does not promise.
func JSON(message proto.Message) ([]byte, error) {
	compact, err := JSONOptions.Marshal(message)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	if err := json.Indent(&text, compact, "", "  "); err != nil {
		return nil, err
	}
	text.WriteByte('\n')
	return text.Bytes(), nil
}
