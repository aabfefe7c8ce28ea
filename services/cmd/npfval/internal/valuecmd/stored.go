package valuecmd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/google/uuid"
	"github.com/spf13/cobra"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/register"
	"github.com/npfval/npfval/services/internal/rpcerror"
	"github.com/npfval/npfval/services/internal/wire"
)

// storedFlags are the flags of a valuation that is kept: one with --server or --data-dir.
type storedFlags struct {
	name, requestID, attach string
	detach, noStore         bool
}

func (s *storedFlags) add(cmd *cobra.Command, inputs *Inputs) {
	flags := cmd.Flags()
	flags.StringVar(&inputs.portfolio, "portfolio", "", "value the stored portfolio of this `NAME` in place of --contracts and --flows")
	flags.StringVar(&inputs.storedBasis, "stored-basis", "", "use the stored basis of this `NAME` in place of --basis")
	flags.StringVar(&s.name, "name", "", "a `LABEL` for the stored valuation")
	flags.StringVar(&s.requestID, "request-id", "", "an idempotency `KEY`: the same command with the same key follows the same valuation")
	flags.BoolVar(&s.detach, "detach", false, "with --server: print the stored valuation's name and do not wait for it")
	flags.StringVar(&s.attach, "attach", "", "follow the stored valuation of this `NAME` and print its result; it takes no inputs")
	flags.BoolVar(&s.noStore, "no-store", false, "with --server or --data-dir: value within one call and keep nothing")
	for _, conflict := range [][2]string{
		{"portfolio", "contracts"}, {"portfolio", "previous-contracts"}, {"portfolio", "flows"}, {"stored-basis", "basis"},
		{"detach", "attach"}, {"detach", "out"},
	} {
		cmd.MarkFlagsMutuallyExclusive(conflict[:]...)
	}
	// An input beside --attach would look as if it had been used.
	for _, input := range []string{
		"date", "basis", "stored-basis", "contracts", "previous-contracts", "flows", "portfolio", "curve", "fx", "sensitivities", "scenarios", "request-id", "problems",
	} {
		cmd.MarkFlagsMutuallyExclusive("attach", input)
	}
}

// needsStore tells whether a flag was given that only a stored valuation has.
func (f *valueFlags) needsStore() bool {
	s := f.stored
	return s.detach || s.name+s.requestID+s.attach+f.inputs.portfolio+f.inputs.storedBasis != ""
}

// valuer runs a valuation and returns its outcome.
type valuer func(*aggregationv1.ValuationSpec, receiver) (*aggregationv1.Outcome, error)

// choose returns the way to value that the flags and the server call for.
func (f *valueFlags) choose(cmd *cobra.Command, conn grpc.ClientConnInterface) (valuer, error) {
	stored, err := f.isStored(cmd, conn)
	if err == nil && f.stored.attach != "" {
		var v *aggregationv1.Valuation
		v, err = aggregationv1.NewValuationServiceClient(conn).GetValuation(cmd.Context(),
			&aggregationv1.GetValuationRequest{Name: FullName("valuations", f.stored.attach)})
		f.inputs.Date = v.GetDate()
	}
	return func(spec *aggregationv1.ValuationSpec, into receiver) (*aggregationv1.Outcome, error) {
		if stored {
			return f.valueStored(cmd, conn, spec, into)
		}
		return valueOnce(cmd.Context(), conn, spec, f.inputs.Files(), f.inputs.Size(), into)
	}, err
}

// isStored tells whether the valuation is to be kept. A server without storage values within one call, and says so.
func (f *valueFlags) isStored(cmd *cobra.Command, conn grpc.ClientConnInterface) (bool, error) {
	place := f.inputs.Backend
	switch {
	case f.stored.detach && place.Server == "":
		return false, cli.Usage("--detach needs a server to go on with the valuation").Fix("give --server HOST:PORT")
	case f.stored.noStore && f.needsStore():
		return false, cli.Usage("--no-store goes with none of the flags of a stored valuation").Fix("leave one of them out")
	case f.stored.noStore || place.Server+place.DataDir == "" && !f.needsStore():
		return false, nil
	}
	_, err := aggregationv1.NewValuationServiceClient(conn).ListValuations(cmd.Context(), &aggregationv1.ListValuationsRequest{PageSize: 1})
	if cause, ok := errors.AsType[*fault.Error](rpcerror.FromStatus(err)); ok && cause.Reason == "NO_STORAGE" && !f.needsStore() {
		fmt.Fprintln(cmd.ErrOrStderr(), "note: the server has no storage, so this valuation is not kept")
		return false, nil
	}
	// Starting a valuation without waiting for it needs no right to read results.
	if f.stored.detach && status.Code(err) == codes.PermissionDenied {
		err = nil
	}
	return true, err
}

// start stores the inputs and starts their valuation.
func (f *valueFlags) start(ctx context.Context, conn grpc.ClientConnInterface, spec *aggregationv1.ValuationSpec, into receiver) (*aggregationv1.Valuation, error) {
	spec = proto.CloneOf(spec)
	spec.Monthly = true // As it will be anyway: what is printed must not make it another request.
	request := &aggregationv1.CreateValuationRequest{
		Portfolio: FullName("portfolios", f.inputs.portfolio), Basis: FullName("bases", f.inputs.storedBasis), Spec: spec,
		DisplayName: wire.Text(f.stored.name), RequestId: cmp.Or(wire.Text(f.stored.requestID), uuid.NewString()),
	}
	if files := spec.GetBasisFiles(); files != nil {
		basis, err := StoreBasis(ctx, conn, files)
		if err != nil {
			return nil, err
		}
		request.Basis, spec.Assumptions = basis.GetName(), nil
	}
	if request.GetPortfolio() == "" {
		into.progress.show(0, 0, 0)
		portfolio, err := StorePortfolio(ctx, conn, f.inputs.Files(), &aggregationv1.PortfolioOptions{
			Date: spec.GetDate(), Basis: request.GetBasis(), ReadOptions: spec.GetReadOptions(), CheckOptions: spec.GetCheckOptions(),
			AllowErrors: into.problems != nil, CutAhead: len(f.inputs.Flows) == 0 && spec.GetShardSize() == 0,
		})
		if err != nil {
			return nil, err
		}
		request.Portfolio = portfolio.GetName()
	}
	if into.problems != nil {
		if err := listProblems(ctx, conn, request, into); err != nil {
			return nil, err
		}
	}
	// The key makes it safe to ask again after a lost answer.
	return persist(ctx, func() (*aggregationv1.Valuation, error) {
		return aggregationv1.NewValuationServiceClient(conn).CreateValuation(ctx, request)
	})
}

// listProblems passes on every problem of a valuation's portfolio, and fails if the valuation would.
func listProblems(ctx context.Context, conn grpc.ClientConnInterface, request *aggregationv1.CreateValuationRequest, into receiver) error {
	stream, err := aggregationv1.NewPortfolioServiceClient(conn).CheckPortfolio(ctx, &aggregationv1.CheckPortfolioRequest{
		Name: request.GetPortfolio(), Basis: request.GetBasis(), Date: request.GetSpec().GetDate(), CheckOptions: request.GetSpec().GetCheckOptions(),
	})
	if err != nil {
		return err
	}
	return receiveAll(stream, func(response *aggregationv1.CheckResponse) error {
		if checks := response.GetDataChecks(); checks.GetFiles() != nil {
			return register.Refusal(checks)
		}
		return into.problems(response.GetProblems().GetProblems())
	})
}

// valueStored starts or finds a stored valuation and waits for its outcome, which is nil after --detach.
func (f *valueFlags) valueStored(cmd *cobra.Command, conn grpc.ClientConnInterface, spec *aggregationv1.ValuationSpec, into receiver) (*aggregationv1.Outcome, error) {
	ctx, name := cmd.Context(), FullName("valuations", f.stored.attach)
	if name == "" {
		v, err := f.start(ctx, conn, spec, into)
		if err != nil {
			return nil, err
		}
		into.progress.clear()
		if name = v.GetName(); f.stored.detach {
			return nil, f.format.Print(cmd, v, func(w io.Writer) { fmt.Fprintln(w, name) })
		}
		fmt.Fprintf(cmd.ErrOrStderr(), "note: stored as %s; --attach with this name follows it again\n", name)
	}
	if _, err := Follow(ctx, conn, name, func(v *aggregationv1.Valuation) {
		p := v.GetProgress()
		into.progress.show(p.GetContractsValued(), p.GetContracts(), p.GetContractsValued())
	}); err != nil {
		return nil, err
	}
	client := aggregationv1.NewValuationServiceClient(conn)
	outcome, err := persist(ctx, func() (*aggregationv1.Outcome, error) {
		return client.GetOutcome(ctx, &aggregationv1.GetOutcomeRequest{Name: name, OmitMonthlyFlows: !spec.GetMonthly()})
	})
	if err != nil {
		return nil, err
	}
	// A stored valuation always has its monthly totals, and shows them on request as any other does.
	if !spec.GetMonthly() {
		outcome.Result.Months = nil
	}
	if into.values == nil {
		return outcome, nil
	}
	stream, err := client.ReadContractValues(ctx, &aggregationv1.ReadContractValuesRequest{Name: name})
	if err != nil {
		return nil, err
	}
	return outcome, receiveAll(stream, into.values)
}
