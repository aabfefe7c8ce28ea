# Published figures: Table 32 of the actuarial opinion on JSC NPF Sberbank at 2022-12-31. In thousands of roubles.
# They do not close: the table ends at 72,244,058, and the opinion's Table 29 has 74,244,058.
opening: 66335051
contributions: 14241881
payments: 5148750
investment_income: 2608188
assumptions: -7609773
experience: 1817461
closing: 74244058       # Table 29
tolerance: 1
