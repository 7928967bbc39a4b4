description: Price messages for three made-up coins. The volume is messages a day.
sample: true

defaults:
  seed: 1
  start: 2025-03-03
  days: 2
  volume: 720
  duplicates: 0.01
  late: 0.01
  invalid: 0.02
