.PHONY: bench-curve fuzz-curve

FUZZ_TIME ?= 30s

bench-curve:
	go test ./e2e/curves -run '^$$' -bench Rates -benchtime 21x

fuzz-curve:
	for target in CurveTables ISS ChinaBondReply CurvePage TreasuryFeed ExchangeTable CBRRates; do \
		go test ./services/curve/internal/marketfile -run '^$$' -fuzz Fuzz$$target -fuzztime $(FUZZ_TIME) || exit 1; \
	done
