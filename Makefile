# One set of flags for builds, tests and releases, so that they share their compiled packages.
export CGO_ENABLED := 0
export GOFLAGS := $(filter-out -trimpath,$(GOFLAGS)) -trimpath

VERSION ?= $(shell git describe --tags --match 'v*' --dirty 2>/dev/null || echo v$$(cat VERSION))
GENERATED := pkg/gen services/gateway/internal/openapi/npfval.swagger.json

.PHONY: build example test generate check-generated check-compatible check-rounding lint dist image chaos fuzz FORCE \
	bench bench-value bench-engine bench-files bench-rates bench-stored bench-load

build:
	go build -o bin/npfval ./services/cmd/npfval

# Values the bundled, made-up fund.
example: build
	@bin/npfval example

test: build
	go test ./...
	NPFVAL_TEST_BINARY=$(CURDIR)/bin/npfval go test -count 1 -timeout 20m ./e2e/...

## Tools, each pinned in a module under tools/. Neither build nor test needs them.

install_tools = GOWORK=off GOFLAGS= CGO_ENABLED= GOBIN=$(CURDIR)/bin go -C $(<D) install tool && touch $@

bin/buf bin/grpcurl bin/apidiff: bin/%: tools/%/go.mod
	$(install_tools)

bin/protoc-gen-go: tools/protoc/go.mod
	$(install_tools)

bin/golangci-lint: tools/lint/go.mod
	$(install_tools)

generate: bin/buf bin/protoc-gen-go
	bin/buf format -w
	rm -rf $(GENERATED)
	bin/buf generate
	go test ./services/cmd/npfval -run TestTheCommandReferenceIsCurrent -update

check-generated: bin/buf bin/protoc-gen-go
	@fresh=$$(mktemp -d) && trap 'rm -rf "$$fresh"' EXIT && bin/buf generate --output "$$fresh" && \
	for path in $(GENERATED); do diff -rq $$path "$$fresh/$$path" || { echo "run make generate"; exit 1; }; done

check-compatible: bin/buf bin/apidiff
	.ci/compatible

# A fused multiply-add skips a rounding, and the compiler emits one for arm64 wherever the source allows it.
# Only portable.Fused, which asks for one on every processor, may have it.
check-rounding:
	GOARCH=arm64 go build -gcflags=-S ./pkg/projection ./pkg/internal/portable ./pkg/liability ./pkg/scenario 2>&1 | \
		awk '/ STEXT / { seen = 1 } /\tFN?M(ADD|SUB)D\t/ && !/fused.go/ { print; fused = 1 } END { exit fused || !seen }'
	go test -tags purego -run ModelVersion ./pkg/projection

lint: bin/buf bin/golangci-lint
	bin/buf lint
	bin/buf format --diff --exit-code
	go vet ./... ./e2e/...
	bin/golangci-lint run ./... ./e2e/...
	cd tools/release && export GOWORK=off && go vet ./... && ../../bin/golangci-lint run ./...

## Releases

PLATFORMS ?= linux_amd64 linux_arm64 darwin_amd64 darwin_arm64 windows_amd64
IMAGE_PLATFORM ?= linux_$(shell go env GOARCH)

release_binary = dist/$(1)/npfval$(if $(filter windows_%,$(1)),.exe)
build_release = GOWORK=off GOOS=$(word 1,$(subst _, ,$*)) GOARCH=$(word 2,$(subst _, ,$*)) go build \
	-ldflags '-s -w -X github.com/npfval/npfval/services/internal/version.release=$(VERSION)' -o $@ ./services/cmd/npfval

dist/%/npfval: FORCE
	$(build_release)

dist/%/npfval.exe: FORCE
	$(build_release)

bin/release: FORCE
	GOWORK=off go -C tools/release build -o ../../$@ .

# Static archives with checksums, in dist/.
dist: bin/release $(foreach platform,$(PLATFORMS),$(call release_binary,$(platform)))
	bin/release archives $(VERSION) $(PLATFORMS)

# An OCI image, as an archive in dist/. It needs no daemon and no registry.
image: bin/release dist/$(IMAGE_PLATFORM)/npfval
	bin/release image $(VERSION) $(IMAGE_PLATFORM)

## Long tests

KILLS ?= 100
SEED ?= 836
FUZZ_TIME ?= 30s

# Seeded random kills: KILLS on SQLite, and as many on PostgreSQL with two aggregators.
chaos:
	go test ./e2e/faults -run '^TestChaos$$' -count 1 -v -timeout 60m -kills $(KILLS) -seed $(SEED)

fuzz:
	@grep -rHo --include '*_test.go' '^func Fuzz[A-Za-z]*' pkg services | while IFS=': ' read -r file _ target; do \
		echo "$$target in $${file%/*}"; go test "./$${file%/*}" -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZ_TIME) || exit 1; \
	done

## Benchmarks. docs/performance.md says what they measure.

CONTRACTS ?= 10000000
BENCH := go test -run '^$$' -timeout 60m

bench: bench-value bench-engine bench-files bench-rates bench-stored bench-load

bench-value:
	NPFVAL_BENCH_CONTRACTS=$(CONTRACTS) $(BENCH) ./e2e/valuation -bench . -benchtime 1x

bench-engine:
	$(BENCH) ./services/projection -bench 'Projection|Batch' -cpu 1 -contracts $(CONTRACTS)
	$(BENCH) ./services/projection -bench FlowStream

bench-files:
	$(BENCH) ./services/internal/table -bench Split
	$(BENCH) ./services/internal/table ./services/internal/register -bench 'Workbook|Keys' -benchtime 1x
	$(BENCH) ./services/internal/register -bench Read -benchtime 5x
	$(BENCH) ./services/internal/export ./services/internal/report -bench . -cpu 1

bench-rates:
	$(BENCH) ./e2e/curves -bench Rates -benchtime 21x

bench-stored:
	$(BENCH) ./e2e/faults -bench StoredRun -benchtime 3x -contracts $(CONTRACTS)
	$(BENCH) ./e2e/faults -bench Workers -benchtime 1x -contracts $(CONTRACTS)

bench-load:
	NPFVAL_BENCH_CONTRACTS=$(CONTRACTS) $(BENCH) ./e2e/load -bench . -benchtime 1x
