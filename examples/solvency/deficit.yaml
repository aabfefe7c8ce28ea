# A made-up fund with pooled reserves, in roubles.
pension_savings: {liabilities: 512400000.00, payables: 310000.00, assets: 530150000.00}
pension_reserves: {liabilities: 268900000.00, payables: 145000.00, assets: 251700000.00}
own_funds:
  payables: 2100000.00
  assets: 15800000.00
  servicing_expenses: 9650000.00
  investment_expenses: 4280000.00
  fees_reserves: 6120000.00
  fees_savings: 8740000.00
