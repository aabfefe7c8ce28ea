.PHONY: chaos bench-durable

KILLS ?= 100
SEED ?= 836
CONTRACTS ?= 10000000

# Seeded random kills: KILLS on SQLite, and as many on PostgreSQL with two aggregators.
chaos:
	go test ./e2e/faults -run '^TestChaos$$' -count 1 -v -timeout 60m -kills $(KILLS) -seed $(SEED)

bench-durable:
	go test ./e2e/faults -run '^$$' -bench . -benchtime 1x -timeout 60m -contracts $(CONTRACTS)
