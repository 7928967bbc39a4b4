description: Order events of a made-up online shop. The volume is orders a day, and an order has up to four events.
key: order_id
sample: true

defaults:
  seed: 1
  start: 2025-03-03
  days: 14
  volume: 370
  duplicates: 0.02
  late: 0.03
  invalid: 0.01

params:
  cancel_share:
    default: 0.08
    description: The share of orders that is cancelled at each of the three steps.
  customers:
    default: 0
    description: The size of the pool of customers. With 0 it is ten times the volume.
