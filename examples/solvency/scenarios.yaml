# Made-up shocks for the example fund. docs/scenarios.md explains every key.
scenarios:
  steeper curve:
    rate_shift: {1: -0.02, 10: 0.01}
  rates of 6 percent:
    curves: {RUB: 0.06}
  longer lives:
    basis:
      mortality: {fund: {multiplier: 0.85, improvement: 0.01}}
  later retirement:
    basis:
      schemes: {"*": {retirement_age: {male: 65, female: 60}}}
  stagflation:
    rate_shift: -0.01
    exit_change: 0.5
    basis: {inflation: 0.12}
  guaranteed only:
    guaranteed_only: true
