# The example fund, with made-up assets, in roubles. --valuation supplies the liabilities and risk margins.
pension_savings: {payables: 1200.00, assets: 2600000.00}
schemes:
  - {name: individual, payables: 800.00, assets: 2400000.00}
  - {name: corporate, payables: 500.00, assets: 3900000.00}
  - {name: long-term, payables: 300.00, assets: 1600000.00}
insurance_reserve: {payables: 0, assets: 250000.00}
own_funds:
  payables: 40000.00
  assets: 300000.00
  servicing_expenses: 75000.00
  investment_expenses: 60000.00
  fees_reserves: 42000.00
  fees_savings: 51000.00
