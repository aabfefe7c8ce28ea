# A made-up year of the example fund, in roubles. --change supplies the liabilities and the effect of assumptions.
contributions: 310000.00
payments: 905000.00
investment_income: 840000.00
