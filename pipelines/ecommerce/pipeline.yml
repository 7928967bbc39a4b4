description: Order events of an online shop, turned into sales, customer and data-quality tables.

params:
  kafka_brokers:
    default: ''
    description: Brokers as host:port, with commas between. Empty, the connection kafka in tarn.yml decides.

sources:
  ecommerce_sales:
    description: Every order event as it came. An event repeats its whole order with a new status.
    files: { format: jsonl }
    kafka:
      topic: ecommerce-sales
      connection: kafka
      brokers: "{{ var('kafka_brokers') }}"
    stream: { interval: 10s, generator: orders }
    # Declared as text, so that no digit and no leading zero is lost before silver has checked the value.
    columns:
      - { name: order_id, data_type: VARCHAR, description: The order that the event belongs to. }
      - { name: timestamp, data_type: VARCHAR, description: 'When it happened, in ISO 8601.' }
      - { name: product_id, data_type: VARCHAR, description: The product. }
      - { name: product_name, data_type: VARCHAR, description: The product's name. }
      - { name: quantity, data_type: VARCHAR, description: Units ordered. }
      - { name: price, data_type: VARCHAR, description: Price of one unit. }
      - { name: total, data_type: VARCHAR, description: Value of the whole order. }
      - { name: customer_id, data_type: VARCHAR, description: The customer. }
      - { name: customer_email, data_type: VARCHAR, description: The customer's email address. }
      - { name: payment_method, data_type: VARCHAR, description: How the order is paid for. }
      - name: shipping_address
        data_type: STRUCT(street VARCHAR, city VARCHAR, state VARCHAR, zip_code VARCHAR, country VARCHAR)
        description: Where the order goes.
      - { name: status, data_type: VARCHAR, description: The step that the order has reached. }
      - { name: cancellation_reason, data_type: VARCHAR, description: Sent only with a cancellation. }
    add_columns:
      ingestion_timestamp: _loaded_at
      ingestion_date: cast(_loaded_at as date)
    partition_by: [ingestion_date]

# Rows are deleted only by "tarn maintain --expire". Gold has no limit.
retention:
  bronze: 90d
  silver: { keep: 365d, column: ingestion_timestamp }
  versions: 7d
  tables:
    silver.orders: forever

schedules:
  bronze: { cron: '*/10 * * * *', timezone: UTC, select: bronze }
  silver: { cron: '*/20 * * * *', timezone: UTC, select: silver }
  gold: { cron: '0 * * * *', timezone: UTC, select: gold }
