package projection

import (
	"cmp"
	"sync"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/fault"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/pkg/projection"
	"github.com/npfval/npfval/services/internal/wire"
)

// call is one Project stream after its setup.
type call struct {
	stream projectionv1.ProjectionService_ProjectServer
	setup  *projectionv1.ProjectionSetup
	record *instruments
	engine *projection.Engine
	// tally is nil if only flows are wanted.
	tally *projection.Tally
	// done counts the rows before those in hand.
	done int64
	// ends holds the index that follows each message of values for the rows in hand.
	ends []int
	*buffers
}

// buffers pass from one call to the next, since a run makes a call for every shard.
type buffers struct {
	contracts wire.Contracts
	flows     []cashflow.Flow
	// Send has encoded a message when it returns, so the next can take its memory.
	encoder wire.FlowEncoder
	values  wire.ValueEncoder
}

var spareBuffers = sync.Pool{New: func() any { return new(buffers) }}

const (
	// valuesInMessage keeps a message under the 4 MiB that a gRPC client accepts by default.
	valuesInMessage = 16 << 10
	// rowsToGather is how many rows are valued together where the caller need not have an answer first:
	// the more, the more share a cohort.
	rowsToGather = 64 << 10
)

func (h *handler) newCall(stream projectionv1.ProjectionService_ProjectServer, setup *projectionv1.ProjectionSetup) (*call, error) {
	if setup == nil {
		return nil, errOrder
	}
	if wanted := setup.GetModelVersion(); wanted != "" && wanted != projection.ModelVersion {
		return nil, fault.Precondition("MODEL_VERSION_MISMATCH", "this worker has version %s of the model", projection.ModelVersion).
			Field("model_version", wanted).Fix("run workers of the same release as their caller")
	}
	tallied := setup.GetReturnValues() || setup.GetReturnLedgers() || setup.GetReturnTimetable()
	if !tallied && !setup.GetReturnFlows() {
		return nil, fault.Invalid("NOTHING_TO_RETURN", "the setup asks for no output").Field("setup", "").
			Fix("set return_values, return_flows, return_ledgers or return_timetable")
	}
	plan, err := h.plans.get(setup)
	if err != nil {
		return nil, err
	}
	c := &call{stream: stream, setup: setup, record: &h.record, engine: plan.Engine(), buffers: spareBuffers.Get().(*buffers)}
	c.contracts.Reset()
	if tallied {
		c.tally = plan.NewTally(h.cache, projection.TallyOptions{Timetable: setup.GetReturnTimetable(), PlainPath: setup.GetPlainPath()})
	}
	return c, nil
}

func (c *call) release() { spareBuffers.Put(c.buffers) }

// answer takes one message of contracts.
func (c *call) answer(request *projectionv1.ProjectRequest) (err error) {
	from := len(c.contracts.Rows)
	switch part := request.GetPart().(type) {
	case *projectionv1.ProjectRequest_Batch:
		err = c.contracts.AddBatch(part.Batch)
	case *projectionv1.ProjectRequest_Rows:
		err = c.contracts.AddRows(part.Rows)
	default:
		return errOrder
	}
	if err = wire.AfterRows(err, c.done); err != nil {
		// A fault in an earlier row comes first.
		return cmp.Or(c.project(), err)
	}
	for rows := len(c.contracts.Rows); from < rows; from += valuesInMessage {
		c.ends = append(c.ends, min(from+valuesInMessage, rows))
	}
	awaited := c.setup.GetReturnFlows() || c.setup.GetReturnValues() && !c.setup.GetHoldBatches()
	if awaited || len(c.contracts.Rows) >= rowsToGather {
		return c.project()
	}
	return nil
}

// project answers for the rows in hand, and drops them.
func (c *call) project() (err error) {
	rows := len(c.contracts.Rows)
	if c.tally != nil {
		err = c.value()
	}
	if err == nil && c.setup.GetReturnFlows() {
		err = c.sendFlows()
	}
	if err == nil {
		c.done += int64(rows)
		c.ends = c.ends[:0]
		c.contracts.Reset()
		c.record.contracts.Add(c.stream.Context(), int64(rows))
	}
	return err
}

// position returns the place in the stream of a row in hand.
func (c *call) position(index int) int64 { return c.done + int64(index) + 1 }

// value adds the rows in hand to the tally, and sends their values if those are wanted.
func (c *call) value() error {
	var each func(int, *projection.Valued)
	if c.setup.GetReturnValues() {
		c.values.Start(c.position(0), len(c.contracts.Rows))
		each = c.values.Set
	}
	if err := c.tally.Add(c.stream.Context(), c.contracts.Rows, c.contracts.Segments, each); err != nil || each == nil {
		return wire.AfterRows(err, c.done)
	}
	from := 0
	for _, to := range c.ends {
		if err := c.stream.Send(&projectionv1.ProjectResponse{Part: &projectionv1.ProjectResponse_Values{Values: c.values.Batch(from, to)}}); err != nil {
			return err
		}
		from = to
	}
	return nil
}

func (c *call) sendFlows() (err error) {
	rows := c.contracts.Rows
	for i := 0; i < len(rows); {
		c.encoder.Start(c.position(i))
		for ; i < len(rows) && !c.encoder.Full(); i++ {
			if c.flows, err = c.engine.Flows(c.flows[:0], &rows[i]); err != nil {
				return wire.AtRow(err, c.position(i))
			}
			c.encoder.Add(c.flows)
		}
		if err := c.stream.Send(&projectionv1.ProjectResponse{Part: &projectionv1.ProjectResponse_Flows{Flows: c.encoder.Batch()}}); err != nil {
			return err
		}
		c.record.flows.Add(c.stream.Context(), int64(c.encoder.Len()))
	}
	return nil
}

func (c *call) sendTotals() error {
	if err := c.project(); err != nil {
		return err
	}
	totals := &projectionv1.ProjectionTotals{Contracts: c.done, ModelVersion: projection.ModelVersion}
	if c.setup.GetReturnLedgers() {
		for _, ledger := range c.tally.Ledgers() {
			totals.Ledgers = append(totals.Ledgers, wire.LedgerToProto(ledger))
		}
	}
	if c.setup.GetReturnTimetable() {
		timetable, err := c.tally.Timetable()
		if err != nil {
			return err
		}
		totals.Timetable = wire.TimetableToProto(timetable)
	}
	return c.stream.Send(&projectionv1.ProjectResponse{Part: &projectionv1.ProjectResponse_Totals{Totals: totals}})
}
