version: v2
plugins:
  - local: bin/protoc-gen-go
    out: pkg/gen
    opt: paths=source_relative
  - local: bin/protoc-gen-go-grpc
    out: pkg/gen
    opt: paths=source_relative
  - local: bin/protoc-gen-grpc-gateway
    out: pkg/gen
    strategy: all
    opt:
      - paths=source_relative
      - grpc_api_configuration=proto/http.yaml
  - local: bin/protoc-gen-openapiv2
    out: services/gateway/internal/openapi
    strategy: all
    opt:
      - grpc_api_configuration=proto/http.yaml
      - openapi_configuration=proto/openapi.yaml
      - allow_merge=true
      - expand_slashed_path_patterns=true
      - merge_file_name=npfval
      - json_names_for_fields=false
      - openapi_naming_strategy=simple
