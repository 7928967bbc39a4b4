version: 2

models:
  - name: ecommerce_sales
    description: One typed and checked row for each order and instant. The newest ingestion wins.
    data_tests:
      - accounts_for_bronze
    columns:
      - name: order_id
        description: The order that the event belongs to.
      - name: timestamp
        description: When the event happened, UTC.
        data_tests: [not_null]
      - name: status
        description: The step that the order reached, as it was sent.
      - name: product_id
        description: The product.
      - name: product_name
        description: The product's name.
      - name: quantity
        description: Units ordered; null if what was sent is not a whole number.
      - name: price
        description: Price of one unit, to the cent.
      - name: total
        description: Value of the whole order, to the cent.
      - name: customer_id
        description: The customer.
      - name: customer_email
        description: The customer's email address.
      - name: payment_method
        description: How the order is paid for.
      - name: shipping_street
        description: Street of the shipping address.
      - name: shipping_city
        description: City of the shipping address.
      - name: shipping_state
        description: State of the shipping address.
      - name: shipping_zip_code
        description: Zip code of the shipping address, as text.
      - name: shipping_country
        description: Country of the shipping address.
      - name: cancellation_reason
        description: Why the order was cancelled, if it was.
      - name: data_quality_score
        description: Whether the event passed every check. Only those that did reach silver.orders and gold.
      - name: quality_issue
        description: The first check that the event failed.
      - name: is_rounded
        description: Whether the price or the total was sent with a fraction of a cent.
      - name: silver_ingestion_timestamp
        description: The same as ingestion_timestamp, so that a rebuild does not change it.
      - name: silver_ingestion_date
        description: Its date.
      - name: ingestion_date
        description: The day on which bronze loaded the row.
      - name: ingestion_timestamp
        description: When bronze loaded the row, UTC.
      - name: _source_file
        description: The file under inbox/ecommerce, or the topic and partition under kafka/.
      - name: _source_row
        description: Position of the record in its file, from 1.

  - name: ecommerce_sales_rejected
    description: The bronze rows that cannot be used, with their fields as text.
    columns:
      - name: reject_reason
        description: The first check that the row failed.
        data_tests:
          - accepted_values:
              { values: [missing_order_id, missing_customer_id, missing_or_zero_total, invalid_timestamp] }
      - name: ingestion_timestamp
        description: When bronze loaded the row, UTC.
      - name: _source_file
        description: The file under inbox/ecommerce, or the topic and partition under kafka/.
      - name: _source_row
        description: Position of the record in its file, from 1.

  - name: ecommerce_sales_duplicates
    description: The bronze rows that lost to a newer copy of the same event.
    columns:
      - name: order_id
        description: The order that the event belongs to.
      - name: timestamp
        description: When the event happened, UTC.
      - name: ingestion_timestamp
        description: When bronze loaded the row, UTC.
      - name: _source_file
        description: The file under inbox/ecommerce, or the topic and partition under kafka/.
      - name: _source_row
        description: Position of the record in its file, from 1.

  - name: orders
    description: One row for each order, from its passing events. The status and attributes are the latest event's.
    columns:
      - name: order_id
        description: The order.
        data_tests: [unique]
      - name: status
        description: Where the order stands now.
        data_tests:
          - accepted_values: { values: [pending, confirmed, processing, shipped, cancelled] }
      - name: product_id
        description: The product.
      - name: product_name
        description: The product's name.
      - name: quantity
        description: Units ordered.
      - name: price
        description: Price of one unit, to the cent.
      - name: total
        description: Value of the whole order, to the cent.
      - name: customer_id
        description: The customer.
      - name: customer_email
        description: The customer's email address.
      - name: payment_method
        description: How the order is paid for.
      - name: shipping_street
        description: Street of the shipping address.
      - name: shipping_city
        description: City of the shipping address.
      - name: shipping_state
        description: State of the shipping address.
      - name: shipping_zip_code
        description: Zip code of the shipping address, as text.
      - name: shipping_country
        description: Country of the shipping address.
      - name: cancellation_reason
        description: Why the order was cancelled, if it was.
      - name: created_at
        description: Time of the earliest event, UTC.
      - name: updated_at
        description: Time of the latest event, UTC.
      - name: pending_at
        description: Time of the earliest pending event, UTC.
      - name: shipped_at
        description: Time of the earliest shipped event, UTC. It stays if the order is cancelled afterwards.
      - name: processing_minutes
        description: Minutes from pending_at to shipped_at, with fractions; null without both.
      - name: created_date
        description: Date of created_at.
      - name: shipped_date
        description: Date of shipped_at.

  - name: ecommerce_customers
    description: One row for each customer with a shipped order.
    columns:
      - name: customer_id
        description: The customer.
      - name: total_spent
        description: Value of the customer's shipped orders.
      - name: order_count
        description: Shipped orders.
      - name: first_order_date
        description: The day on which the first of them was created.
      - name: last_order_date
        description: The day on which the last of them was created.
      - name: segment
        description: high_value above 500, medium_value from 100 to 500, low_value below 100.
