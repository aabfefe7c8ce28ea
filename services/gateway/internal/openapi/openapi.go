// Package openapi holds the OpenAPI document of the REST API.
package openapi

import (
	"bytes"
	_ "embed" // For the document's parts.
	"slices"
)

var (
	// generated is written from the protos by `make generate`.
	//go:embed npfval.swagger.json
	generated []byte
	// filePaths describes the routes whose bodies are files, which the protos cannot express.
	//go:embed files.json
	filePaths []byte
)

// Document returns the whole document. The parts are joined as text, which keeps the order of their keys.
func Document() []byte {
	const endOfPaths = "\n  },\n  \"definitions\""
	before, after, _ := bytes.Cut(generated, []byte(endOfPaths))
	members := filePaths[1:bytes.LastIndexByte(filePaths, '}')]
	return slices.Concat(before, []byte(","), members, []byte(endOfPaths), after)
}
