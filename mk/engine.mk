.PHONY: bench-engine

bench-engine:
	go test -run '^$$' -bench 'Projection|Batch' -cpu 1 ./services/projection
	go test -run '^$$' -bench FlowStream ./services/projection
