# A made-up fund that joined the guarantee system on 16 February. All figures, the deposit rates too, are made up.
period_start: 2024-02-16
period_end: 2024-12-31
assets_start: 0
unpaid_start: 0
assets_end: 48650000.00
unpaid_end: 61200.00
deposit_rates: {2023-11: 0.0985, 2023-12: 0.1012, 2024-01: 0.1030}
flows_file: first-year-flows.csv
