# Made up. It has every key, each with a value of its own that is not the default.
name: every key
return_from: spot
inflation: 0.041
mortality:
  m:
    file: table.csv
    multiplier: {male: 1.1, female: 1.2}
    improvement: {male: 0.011, female: 0.012}
    base_year: 2021
regimes:
  reformed:
    ytd_return: 0.001
    fixed_fee: 0.002
    variable_fee: 0.003
    variable_fee_above_indicator: 0.004
    indicator: 0.005
    ops_reserve_rate: 0.006
    own_funds_share: 0.007
    insurance_reserve_share: 0.008
    manager_fee_on_assets: 0.009
    manager_fee_on_income: 0.013
    depositary_fee: 0.014
    necessary_expenses: 0.015
    guarantee_contribution: 0.016
schemes:
  s:
    line: npo
    mortality: m
    direct_expense: 101
    indirect_expense: 102
    guaranteed_rate: 0.021
    technical_rate: 0.022
    guaranteed_indexation: 0.023
    pending_indexation: 0.024
    profit_share: 0.025
    guarantee_cost: 0.026
    guarantee_years: 3
    contribution_stop_rate: 0.027
    retirement_age: {male: 63.5, female: 58}
    vesting_years: 15
    heirs_in_accumulation: false
    heirs_in_payout: false
    contributions_affect_benefit: false
    fund_may_reprice: true
    lump_sum_below: 103
    lump_sum_growth: 0.028
    exits:
      - {flow: hardship, rate: 0.031, pays: shares, contributions_share: 0.032, income_share: 0.033}
    payouts:
      - {form: life, share: 0.4, divisor_months: {male: 228, female: 324}, certain_months: 36}
      - {form: term, share: 0.6, months: 120}
