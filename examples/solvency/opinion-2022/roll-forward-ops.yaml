# Published figures: Table 44 of the actuarial opinion on JSC NPF Sberbank at 2022-12-31. In thousands of roubles.
opening: 517561823
contributions: 1675183
payments: 9693704
investment_income: 15619456
other:
  - {name: from the reserve for heirs who claimed late, amount: 55732}
assumptions: -37463320
experience: 8641123
closing: 496396294      # Table 41
tolerance: 1
