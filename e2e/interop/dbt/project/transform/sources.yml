version: 2
sources:
  - name: till
    loader: export
    meta:
      external_location: 'files/{name}.csv'
    tables:
      - name: orders
        config:
          loaded_at_field: ordered_at
          freshness:
            error_after: { count: 1, period: day }
        columns:
          - name: id
            data_tests: [unique, not_null]
      - name: visits
        config:
          external_location: "read_json('files/visits.jsonl')"
      - name: never_exported
  - name: crm
    schema: '{{ target.schema }}_raw'
    tables:
      - name: people
        identifier: customers
  - name: legacy
    tables:
      - name: shops
