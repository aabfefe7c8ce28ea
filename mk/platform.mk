.PHONY: dist image bench-platform FORCE

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
PLATFORMS ?= linux_amd64 linux_arm64 darwin_amd64 darwin_arm64 windows_amd64
IMAGE_PLATFORM ?= linux_$(shell go env GOARCH)

release_binary = dist/$(1)/npfval$(if $(filter windows_%,$(1)),.exe)
RELEASE_BUILD = GOWORK=off CGO_ENABLED=0 GOOS=$(word 1,$(subst _, ,$*)) GOARCH=$(word 2,$(subst _, ,$*)) go build -trimpath \
	-ldflags '-s -w -X github.com/npfval/npfval/services/internal/version.release=$(VERSION)' -o $@ ./services/cmd/npfval

dist/%/npfval: FORCE
	$(RELEASE_BUILD)

dist/%/npfval.exe: FORCE
	$(RELEASE_BUILD)

bin/release: FORCE
	GOWORK=off go -C tools/release build -o ../../$@ .

bin/grpcurl: tools/grpcurl/go.mod
	GOWORK=off GOBIN=$(CURDIR)/bin go -C tools/grpcurl install tool

# Static archives with checksums, in dist/.
dist: bin/release $(foreach platform,$(PLATFORMS),$(call release_binary,$(platform)))
	bin/release archives $(VERSION) $(PLATFORMS)

# An OCI image, as an archive in dist/. It needs no daemon and no registry.
image: bin/release dist/$(IMAGE_PLATFORM)/npfval
	bin/release image $(VERSION) $(IMAGE_PLATFORM)

bench-platform:
	go test ./e2e/load -run '^$$' -bench . -benchtime 1x -timeout 30m
