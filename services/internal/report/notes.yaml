# The parts of the report that only the actuary can supply (836-P item 9).
# Whatever is left empty is listed at the top of the report as missing.
#
# A text is shown as written in both languages, or has a wording for each:
#   methods: {ru: Текст, en: Text}
# A list gives several paragraphs.

# The day the report is drawn up, as YYYY-MM-DD.
report_date:
# Only for a fund that has no earlier valuation to compare with: its first valuation date.
first_valuation_date:

fund:
  name:
  # ИНН, ten digits.
  tax_number:

actuary:
  name:
  # Optional: such as the number in the register of responsible actuaries.
  details:
  # The self-regulatory organisation of which the actuary is a member.
  professional_body:

data:
  # Why and how the data were adjusted, or that they were not.
  adjustments:
  # Where the data fall short of item 7 and how that affects the result, or that they do not.
  shortcomings:

# Why these methods and models were chosen.
methods:

assumptions:
  # Why this level of terminations.
  exits:
  # Why this level of expenses, and why it departs from the fund's statistics if it does.
  expenses:
  # Why the expected dates of first payment are found in this way.
  payout_dates:
  # Why the other assumptions: mortality, returns, indexation and so on.
  other:

# Why methods or assumptions changed since the previous valuation and the previous year end.
changes:

# The events that could move the liability most.
events:

# What should improve in the next period, and which data to start or stop collecting.
recommendations:
