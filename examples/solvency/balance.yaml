# The example fund's made-up books, in roubles, with made-up norms. --valuation supplies the values and expected payments.
materiality: 5%
pension_reserves:
  assets: 8150000.00
  payables: 1600.00
  book_liabilities: 7600000.00
  receipts: {under_one_year: 1500000.00, one_to_three_years: 2900000.00, three_to_five_years: 1800000.00}
  reserve: {book: 380000.00, other_reserves: 0, norm_rate: 5%, norm_base: 7200000.00}
pension_savings:
  assets: 2900000.00
  payables: 1200.00
  book_liabilities: 2750000.00
  receipts: {under_one_year: 450000.00, one_to_three_years: 950000.00, three_to_five_years: 600000.00}
  reserve: {book: 95000.00, other_reserves: 0, norm: 27500.00}
  signed_contracts: {signed: 2, share_in_force: 35%}
own_funds:
  assets: 300000.00
  payables: 40000.00
  receipts: {under_one_year: 300000.00, one_to_three_years: 0, three_to_five_years: 0}
payout_reserve: {funds: 690000.00, norm: 1}
term_payout_savings: {funds: 425000.00, norm: 1}
