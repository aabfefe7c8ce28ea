.PHONY: bench-register fuzz-register

FUZZ_TIME ?= 30s

bench-register:
	go test ./services/internal/table -run '^$$' -bench Split
	go test ./services/internal/table -run '^$$' -bench Workbook -benchtime 1x
	go test ./services/internal/register -run '^$$' -bench Read -benchtime 5x
	go test ./services/internal/register -run '^$$' -bench Keys -benchtime 1x

fuzz-register:
	go test ./services/internal/table -run '^$$' -fuzz FuzzSplit -fuzztime $(FUZZ_TIME)
	go test ./services/internal/table -run '^$$' -fuzz FuzzOpen -fuzztime $(FUZZ_TIME)
	go test ./services/internal/register -run '^$$' -fuzz FuzzRead -fuzztime $(FUZZ_TIME)
