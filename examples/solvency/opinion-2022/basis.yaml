# The assumptions of the actuarial opinion on JSC NPF Sberbank at 2022-12-31, as far as they bear on pensions in payment.
name: published opinion at 2022-12-31
return_from: forward                                 # section V.1
inflation: {2024: 0.06, 2025: 0.047, 2026: 0.04}     # Table 10

mortality:
  fund:
    file: ../../fund/life-table.csv                  # Table 9, with the fund's adjustments already in it

regimes:
  ops:
    fixed_fee: 0.0075                                # Table 13
    variable_fee: 0.15
    ops_reserve_rate: 0.000125                       # Table 14
    manager_fee_on_income: 0.05                      # Table 7
    depositary_fee: 0.000065
    necessary_expenses: 0.000096
    guarantee_contribution: 0                        # section V.18: none on pensions in payment
  legacy:
    own_funds_share: 0.15                            # Table 13
    insurance_reserve_share: 0                       # section VI.8: 5 % of shrinking accounts needs no more
    manager_fee_on_income: 0.0333                    # Table 6
    depositary_fee: 0.000025
    necessary_expenses: 0.000084
    guarantee_contribution: 0.0005                   # section V.19

schemes:
  ops:
    line: ops
    mortality: fund
    direct_expense: 106.18                           # Table 10
  # Non-state pensions rise when the account outgrows a tariff that the opinion does not publish (section V.5).
  # These two schemes are the ends of the range: no rise ever, and a rise by the whole net return.
  npo-level:
    line: npo
    mortality: fund
    direct_expense: 258.90
    profit_share: 0
  npo-indexed:
    line: npo
    mortality: fund
    direct_expense: 258.90
