version: 2
models:
  - name: orders
    description: '{{ doc("order") }}'
    config:
      alias: fct_orders
      meta: { owner: finance }
    columns:
      - name: id
        tags: [key]
        tests: [unique, not_null, positive]
      - name: method
        data_tests:
          - accepted_values:
              arguments: { values: [card, cash, voucher] }
              config: { severity: error }
      - name: customer_id
        data_tests:
          - relationships:
              arguments: { to: "ref('stg_customers')", field: id }
