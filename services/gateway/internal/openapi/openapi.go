// Package openapi holds the OpenAPI document of the REST API.
package openapi

import _ "embed" // For the document.

// Document is generated from the protos by `make generate`.
//
//go:embed npfval.swagger.json
var Document []byte
