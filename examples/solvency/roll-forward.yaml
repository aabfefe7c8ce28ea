# A made-up year of the example fund, in roubles. --change supplies the liabilities and the effect of assumptions.
contributions: 90000.00
payments: 1060000.00
investment_income: 760000.00
