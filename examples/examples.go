// Package examples embeds the made-up example fund, so that the binary can value it anywhere.
package examples

import "embed"

// FundDate is the valuation date of the example fund.
const FundDate = "2022-12-31"

// Fund holds fund/basis.yaml, fund/life-table.csv, fund/contracts.csv and fund/curve.csv, the rouble curve.
//
//go:embed fund/basis.yaml fund/life-table.csv fund/contracts.csv fund/curve.csv
var Fund embed.FS

// LifeTable is the content of fund/life-table.csv, a published table.
//
//go:embed fund/life-table.csv
var LifeTable string
