version: "2"

run:
  allow-serial-runners: true

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - intrange
    - misspell
    - nilerr
    - nolintlint
    - revive
    - rowserrcheck
    - unconvert
    - usestdlibvars
  settings:
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    nolintlint:
      require-explanation: true
      require-specific: true
    # The import rules of docs/architecture.md.
    depguard:
      rules:
        pkg:
          files: ["**/pkg/**"]
          deny:
            - {pkg: github.com/npfval/npfval/services, desc: pkg imports only pkg}
        domain:
          files: ["**/pkg/**", "!**/pkg/gen/**", "!**/pkg/client/**", "!$test"]
          deny:
            - {pkg: os, desc: the domain does no I/O}
            - {pkg: net, desc: the domain does no I/O}
            - {pkg: database/sql, desc: the domain has no SQL}
            - {pkg: google.golang.org, desc: the domain has no gRPC or protobuf}
            - {pkg: github.com/npfval/npfval/pkg/gen, desc: the domain has no gRPC or protobuf}
        curve:
          files: ["**/services/**", "!**/services/curve/**", "!**/services/cmd/**"]
          deny:
            - {pkg: github.com/npfval/npfval/services/curve, desc: reach another role only through its API}
        projection:
          files: ["**/services/**", "!**/services/projection/**", "!**/services/cmd/**"]
          deny:
            - {pkg: github.com/npfval/npfval/services/projection, desc: reach another role only through its API}
        aggregation:
          files: ["**/services/**", "!**/services/aggregation/**", "!**/services/cmd/**"]
          deny:
            - {pkg: github.com/npfval/npfval/services/aggregation, desc: reach another role only through its API}
        gateway:
          files: ["**/services/**", "!**/services/gateway/**", "!**/services/cmd/**"]
          deny:
            - {pkg: github.com/npfval/npfval/services/gateway, desc: reach another role only through its API}
        e2e:
          files: ["**/e2e/**"]
          deny:
            - {pkg: github.com/npfval/npfval/services, desc: e2e tests see only the binary and the public API}
  exclusions:
    generated: strict
    presets:
      - std-error-handling

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

formatters:
  enable:
    - gofmt
