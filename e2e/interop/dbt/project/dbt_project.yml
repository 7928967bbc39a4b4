name: bakery
version: '1.0.0'
config-version: 2
profile: bakery

model-paths: [transform]
seed-paths: [data]
macro-paths: [lib]
test-paths: [checks]
require-dbt-version: '>=1.9.0'

flags:
  send_anonymous_usage_stats: false

vars:
  methods: [card, cash, voucher]
  vat: 0.5
  scale: 100.0
  sizes: { small: 5, large: 20 }
  first_day: "{{ env_var('BAKERY_FIRST_DAY', '2024-01-01') }}"
  bakery:
    vat: 0.25

on-run-start:
  - '{{ create_functions() }}'
  - create or replace table main.holidays as select date '2024-03-29' as day

models:
  +persist_docs: { relation: false }
  bakery:
    staging:
      schema: staging
      +tags: [staging]
    marts:
      +materialized: table
      finance:
        +schema: "{{ 'finance' if target.name == 'dev' else 'books' }}"
        retired:
          +enabled: "{{ (target.name == 'never') | as_bool }}"

seeds:
  bakery:
    +schema: raw
    products:
      +column_types: { price: 'decimal(8,2)' }

snapshots:
  bakery:
    +schema: history

data_tests:
  bakery:
    +severity: warn
