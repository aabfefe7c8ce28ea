package run

import (
	"bytes"

	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/services/internal/wire"
)

// Finder collects the rows and outside flows of one contract, for Explain.
type Finder struct {
	contractID, personID string
	rows                 []foundRow
	flows                []foundFlow
}

type foundRow struct {
	contract contract.Contract
	personID string
	place    fault.Place
}

type foundFlow struct {
	flow liability.OutsideFlow
	file string
}

// One identifier can stand for a sponsor's whole workforce. These bounds keep its explanation within one message.
const (
	mostExplainedRows  = 25
	mostExplainedFlows = 200_000
)

// NewFinder returns a finder of the rows that have the given contract_id and, if one is given, person_id.
func NewFinder(contractID, personID string) (*Finder, error) {
	if contractID == "" {
		return nil, fault.Invalid("MISSING_VALUE", "no contract is named").Field("contract_id", "").Fix("give the contract's identifier")
	}
	return &Finder{contractID: contractID, personID: personID}, nil
}

// Search looks through a shard.
func (f *Finder) Search(shard *aggregationv1.Shard) error {
	for _, part := range shard.GetParts() {
		if !bytes.Contains(part.GetContractIds().GetText(), []byte(f.contractID)) {
			continue
		}
		var contracts wire.Contracts
		if err := contracts.ReadBatch(part.GetContracts()); err != nil {
			return err
		}
		people := Unpack(part.GetPersonIds())
		for i, id := range Unpack(part.GetContractIds()) {
			row := foundRow{contract: contracts.Rows[i]}
			if people != nil {
				row.personID = people[i]
			}
			if id != f.contractID || f.personID != "" && row.personID != f.personID {
				continue
			}
			if len(f.rows) == mostExplainedRows {
				return fault.New(fault.KindLimit, "TOO_MANY_ROWS", "the contract has more than %d rows", mostExplainedRows).
					Fix("name one of its members as well (--person)")
			}
			row.place = placeOf(part, i)
			f.rows = append(f.rows, row)
		}
	}
	return nil
}

// SearchFlow looks at one outside flow.
func (f *Finder) SearchFlow(flow *liability.OutsideFlow, file string) error {
	if flow.ContractID != f.contractID || f.personID != "" {
		return nil
	}
	if len(f.flows) == mostExplainedFlows {
		return fault.New(fault.KindLimit, "TOO_MANY_FLOWS", "the contract has more than %d outside flows", mostExplainedFlows).
			Fix("give each member's flows an identifier of their own")
	}
	f.flows = append(f.flows, foundFlow{*flow, file})
	return nil
}
