.PHONY: bench-report

bench-report:
	go test ./services/internal/export ./services/internal/report -run '^$$' -bench . -cpu 1
