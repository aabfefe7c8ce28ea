# Published figures: the actuarial opinion on JSC NPF Sberbank at 2022-12-31, dated 2023-03-30. In roubles.
# Tables 2 to 4 and section III are printed in thousands. The opinion gives the pools' payables only so, and
# 1,773,287,345.75 for the whole fund; less Table 48 that leaves 20,864,979.65, split here to fit Tables 2 and 3.
materiality: 5%                                  # section 1.3
pension_reserves:
  assets: 86763717334.60                         # Table 49
  payables: 1359000.00
  book_liabilities: 85072093144.23               # Table 29
  values: {value: 74244057645.39, reported_value: 80896935054.45}
  contributions_stopped: {reported_value: 80977049935.30}
  receipts: {under_one_year: 16944773000, one_to_three_years: 38547967000, three_to_five_years: 22239092000}
  payments: {under_one_year: 6551752000, one_to_three_years: 13476123000, three_to_five_years: 13771304000}
pension_savings:
  assets: 691625582627.59                        # Table 50
  payables: 19505979.65
  book_liabilities: 674026071521.99              # Table 41
  values: {value: 496396294018.64, reported_value: 665339208784.31}
  contributions_stopped: {reported_value: 665339208784.31}     # no contributions are expected: section XIV
  receipts: {under_one_year: 101819770000, one_to_three_years: 239617196000, three_to_five_years: 133487301000}
  payments: {under_one_year: 10212785000, one_to_three_years: 24902155000, three_to_five_years: 29798753000}
own_funds:
  assets: 18805039868.30                         # Table 51
  payables: 1752422366.10                        # Table 48
  receipts: {under_one_year: 18805039868.30, one_to_three_years: 0, three_to_five_years: 0}
payout_reserve: {funds: 6815343000, liabilities: 6557967000, norm: 1}
term_payout_savings: {funds: 829016000, liabilities: 770285000, norm: 1}
