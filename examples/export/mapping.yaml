# Ties register.csv, a made-up export, to the register's columns.
columns:
  contract_id: НомерДог
  sex: КодПола
  start_date: ДатаДог
  stage: Состояние
  balance: СуммаПН
  pension: Выплата
  payout_end_date: ВыплатаДо
codes:
  sex: {1: male, 2: female}
  stage: {10: accumulation, 21: life, 22: term}
constants:
  scheme: mandatory
ignore: [ФИО]
