.PHONY: build test lint generate

build:
	go build -o bin/npfval ./services/cmd/npfval

test:
	go test ./... ./e2e/...

generate:
	{ printf 'type: google.api.Service\nconfig_version: 3\nhttp:\n  rules:\n'; cat proto/http/*.yaml; } > bin/http.yaml
	bin/buf format -w
	bin/buf generate

include $(wildcard mk/*.mk)
