//go:build unix

package projection_test

import (
	"flag"
	"net"
	"slices"
	"syscall"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/contract"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	engine "github.com/npfval/npfval/pkg/projection"
	"github.com/npfval/npfval/pkg/scenario"
	"github.com/npfval/npfval/services/internal/generate"
	"github.com/npfval/npfval/services/internal/server"
	"github.com/npfval/npfval/services/internal/wire"
	"github.com/npfval/npfval/services/projection"
)

// These are the sizes of a shard, of what a worker values together, and of a message.
const shardRows, gatheredRows, batchRows = 128 << 10, 64 << 10, 4096

var registerSize = flag.Int("contracts", 1<<21, "rows of the benchmarks' usual register")

// processorTime is the benchmarks' clock. Unlike the wall's, it stands still while other programs have the core.
func processorTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	check(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// liveMonths returns the months in which an average contract may be in force, each counted once however many
// forms of payout run in it.
func liveMonths(b *testing.B, e *engine.Engine, contracts []contract.Contract) float64 {
	var flows []cashflow.Flow
	var err error
	months := 0.0
	for i := range contracts {
		flows, err = e.Flows(flows[:0], &contracts[i])
		check(b, err)
		var last cashflow.Flow
		for _, f := range flows {
			if f.PeriodEnd > last.PeriodEnd {
				last, months = f, months+1
			}
		}
	}
	return months / float64(len(contracts))
}

// BenchmarkProjection values a generated register on one core, from an empty cache, shard by shard.
// It includes the row checks and the exact totals.
func BenchmarkProjection(b *testing.B) {
	for _, fund := range []struct {
		name    string
		options generate.Options
	}{
		{"usual", generate.Options{Contracts: *registerSize, ForeignCurrencies: true}},
		{"300 schemes and row rates", generate.Options{Contracts: *registerSize / 8, ForeignCurrencies: true, Schemes: 300, RowRates: true}},
	} {
		b.Run(fund.name, func(b *testing.B) {
			setup, contracts := madeUpFund(b, fund.options)
			e := enginesOf(b, setup)[0]
			months, single := liveMonths(b, e, contracts[:min(len(contracts), 5000)]), 0.0
			b.Run("single", func(b *testing.B) {
				// The plain path takes a sample of every shard, so that both paths meet the same machine.
				var spent time.Duration
				sampled := 0
				single = fastCost(b, enginesOf(b, setup), engine.TallyOptions{}, contracts, func(shard []contract.Contract) {
					start := processorTime(b)
					for i := 0; i < len(shard); i, sampled = i+100, sampled+1 {
						if _, err := e.Value(&shard[i]); err != nil {
							b.Fatal(err)
						}
					}
					spent += processorTime(b) - start
				})
				plain := float64(spent) / float64(sampled)
				b.ReportMetric(plain, "plain-ns/contract")
				b.ReportMetric(plain/single, "x-plain")
				b.ReportMetric(months/single*1e3, "M-live-months/s")
				b.ReportMetric(months/plain*1e3, "plain-M-live-months/s")
			})
			against := func(name string, options engine.TallyOptions, scenarios ...scenario.Scenario) {
				b.Run(name, func(b *testing.B) {
					if cost := fastCost(b, enginesOf(b, setup, scenarios...), options, contracts, func([]contract.Contract) {}); single > 0 {
						b.ReportMetric(cost/single, "x-single")
					}
				})
			}
			against("nine scenarios", engine.TallyOptions{}, scenario.Sensitivities()...)
			against("timetable", engine.TallyOptions{Timetable: true})
		})
	}
}

// fastCost returns the nanoseconds for a contract. It calls aside after each shard, off the clock.
func fastCost(b *testing.B, engines []*engine.Engine, options engine.TallyOptions, contracts []contract.Contract, aside func([]contract.Contract)) float64 {
	start := processorTime(b)
	for b.Loop() {
		plan, err := engine.NewPlan(engines...)
		check(b, err)
		cache := engine.NewCache(projection.DefaultCacheBytes)
		for shard := range slices.Chunk(contracts, shardRows) {
			tally := plan.NewTally(cache, options)
			for gathered := range slices.Chunk(shard, gatheredRows) {
				check(b, tally.Add(b.Context(), gathered, nil, nil))
			}
			tally.Ledgers()
			_, err = tally.Timetable()
			check(b, err)
			paused := processorTime(b)
			aside(shard)
			start += processorTime(b) - paused
		}
	}
	return reportPerContract(b, start, len(contracts))
}

func reportPerContract(b *testing.B, start time.Duration, contracts int) float64 {
	cost := float64(processorTime(b)-start) / float64(b.N*contracts)
	b.ReportMetric(cost, "ns/contract")
	b.ReportMetric(0, "ns/op")
	return cost
}

// BenchmarkBatch packs, marshals, unmarshals and unpacks contracts.
func BenchmarkBatch(b *testing.B) {
	contracts := generate.Contracts(generate.Options{Contracts: batchRows, Seed: 1, Date: yearEnd, ForeignCurrencies: true})
	var read wire.Contracts
	var encoded []byte
	var err error
	start := processorTime(b)
	for b.Loop() {
		encoded, err = proto.MarshalOptions{}.MarshalAppend(encoded[:0], wire.ContractsToProto(contracts, nil))
		check(b, err)
		var batch projectionv1.ContractBatch
		check(b, proto.Unmarshal(encoded, &batch))
		check(b, read.ReadBatch(&batch))
	}
	reportPerContract(b, start, len(contracts))
	b.ReportMetric(float64(len(encoded))/float64(len(contracts)), "B/contract")
}

// BenchmarkFlowStream receives and unmarshals every monthly flow over one stream on a loopback socket.
func BenchmarkFlowStream(b *testing.B) {
	setup, contracts := madeUpFund(b, generate.Options{Contracts: *registerSize / 100, ForeignCurrencies: true})
	setup.ReturnFlows = true
	worker, err := projection.New(b.Context(), projection.Config{})
	check(b, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(b, err)
	host := grpc.NewServer()
	worker.Register(host)
	go host.Serve(listener) //nolint:errcheck // A failure shows in the call below.
	defer host.Stop()
	conn, err := grpc.NewClient(listener.Addr().String(), server.DialOptions(nil)...)
	check(b, err)
	defer conn.Close()

	all, flows := requests(setup, contracts, batchRows), 0
	start := processorTime(b)
	for b.Loop() {
		check(b, exchange(b.Context(), projectionv1.NewProjectionServiceClient(conn), all, func(response *projectionv1.ProjectResponse) {
			flows += len(response.GetFlows().GetAmounts())
		}))
	}
	b.ReportMetric(float64(flows)/b.Elapsed().Seconds()/1e6, "M-flows/s")
	b.ReportMetric(float64(processorTime(b)-start)/float64(flows), "both-ends-ns/flow")
	b.ReportMetric(0, "ns/op")
}
