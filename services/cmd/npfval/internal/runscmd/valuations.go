package runscmd

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/cmd/npfval/internal/valuecmd"
	"github.com/npfval/npfval/services/internal/wire"
)

func listCommand() *cobra.Command {
	var paging page
	var state, date string
	cmd := command("list", "List valuations, newest first", cobra.NoArgs, needsData, func(c call) error {
		number := aggregationv1.Valuation_State_value["STATE_"+strings.ToUpper(state)]
		if state != "" && number == 0 {
			return cli.Usage("is not a state").Field("--state", state).Fix("write preparing, running, succeeded, failed or cancelled")
		}
		list, err := c.valuations().ListValuations(c.ctx, &aggregationv1.ListValuationsRequest{
			PageSize: paging.size, PageToken: wire.Text(paging.token), State: aggregationv1.Valuation_State(number), Date: wire.Text(date),
		})
		if err != nil {
			return err
		}
		return c.format.Print(c.cmd, list, func(w io.Writer) {
			table := cli.NewTable(5, "Name", "Label", "Date", "State", "Started", "Liability")
			for _, v := range list.GetValuations() {
				table.Row(v.GetName(), v.GetDisplayName(), v.GetDate(), standing(v), moment(v.GetCreateTime()), cli.Money(v.GetTotal()))
			}
			table.Write(w)
			printMore(w, list.GetNextPageToken())
		})
	})
	cmd.Flags().StringVar(&state, "state", "", "list only those in this `state`: preparing, running, succeeded, failed or cancelled")
	cmd.Flags().StringVar(&date, "date", "", "list only those as at this `YYYY-MM-DD`")
	return paging.add(cmd)
}

// standing returns a valuation's state, with its progress while it runs.
func standing(v *aggregationv1.Valuation) string {
	state := word("STATE_", v.GetState())
	if p := v.GetProgress(); v.GetState() == aggregationv1.Valuation_STATE_RUNNING {
		state += fmt.Sprintf(", %d of %d shards", p.GetShardsValued(), p.GetShards())
	}
	return state
}

func (c call) printValuation(v *aggregationv1.Valuation) error {
	return c.format.Print(c.cmd, v, func(w io.Writer) {
		pins, contracts := v.GetPins(), ""
		if pins != nil {
			contracts = cli.Count(v.GetProgress().GetContracts())
		}
		printFacts(w, pins.GetFiles(), [][2]string{
			{"Name", v.GetName()}, {"Label", v.GetDisplayName()}, {"State", standing(v)}, {"Valuation date", v.GetDate()},
			{"Liability", cli.Money(v.GetTotal())}, {"Contracts", contracts}, {"Portfolio", v.GetPortfolio()}, {"Basis", v.GetBasis()},
			{"Market snapshot", pins.GetSnapshotSha256()}, {"Engine", pins.GetEngineVersion()}, {"Model", pins.GetModelVersion()},
			{"Started by", v.GetCreator()}, {"Started", moment(v.GetCreateTime())}, {"Ended", moment(v.GetEndTime())},
			{"Kept until", moment(v.GetRetainTime())},
		}...)
		if failure := v.GetFailure(); failure != nil {
			fmt.Fprintln(w)
			for line := range strings.SplitSeq(failure.GetMessage(), "\n") {
				fmt.Fprintln(w, cli.Plain(line))
			}
		}
	})
}

func getCommand() *cobra.Command {
	return command("get NAME", "Show a valuation's state and what it pinned", cobra.ExactArgs(1), needsData, func(c call) error {
		v, err := c.valuations().GetValuation(c.ctx, &aggregationv1.GetValuationRequest{Name: c.name("valuations")})
		if err != nil {
			return err
		}
		return c.printValuation(v)
	})
}

func watchCommand() *cobra.Command {
	return command("watch NAME", "Follow a valuation to its end, and fail unless it succeeds", cobra.ExactArgs(1), needsData, func(c call) error {
		// Follow would wait for a server that was never there.
		if _, err := c.valuations().GetValuation(c.ctx, &aggregationv1.GetValuationRequest{Name: c.name("valuations")}); err != nil {
			return err
		}
		var shown time.Time
		var state aggregationv1.Valuation_State
		v, err := valuecmd.Follow(c.ctx, c.conn, c.name("valuations"), func(v *aggregationv1.Valuation) {
			if v.GetEndTime() == nil && (v.GetState() != state || time.Since(shown) > time.Second) {
				fmt.Fprintln(c.cmd.ErrOrStderr(), standing(v))
				shown, state = time.Now(), v.GetState()
			}
		})
		if err != nil {
			return err
		}
		return c.printValuation(v)
	})
}

func cancelCommand() *cobra.Command {
	return command("cancel NAME", "Stop a valuation", cobra.ExactArgs(1), needsData, func(c call) error {
		v, err := c.valuations().CancelValuation(c.ctx, &aggregationv1.CancelValuationRequest{Name: c.name("valuations")})
		if err != nil {
			return err
		}
		return c.printValuation(v)
	})
}

func explainCommand() *cobra.Command {
	var person string
	cmd := command("explain NAME CONTRACT_ID", "Show every flow of one contract of a valuation", cobra.ExactArgs(2), needsData, func(c call) error {
		explanation, err := c.valuations().ExplainContract(c.ctx, &aggregationv1.ExplainContractRequest{
			Name: c.name("valuations"), ContractId: wire.Text(c.args[1]), PersonId: wire.Text(person),
		})
		if err != nil {
			return err
		}
		return valuecmd.PrintExplanation(c.cmd, c.format, explanation)
	})
	cmd.Flags().StringVar(&person, "person", "", "show only the rows with this person_id")
	return cmd
}
