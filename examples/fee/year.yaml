# A made-up year of a made-up fund, in roubles. docs/fee.md explains every key.
period_start: 2025-01-01
period_end: 2025-12-31
assets_start: 1000000.00
unpaid_start: 500.00
assets_end: 1300000.00
unpaid_end: 700.00
indicator: 0.09
flows:
  - {date: 2025-03-01, amount: 150000.00, kind: contribution}
  - {date: 2025-04-15, amount: -1500.00, kind: fixed_fee}
  - {date: 2025-09-10, amount: -20000.00, kind: pension}
rate: 0.2
rate_above: 0.25
