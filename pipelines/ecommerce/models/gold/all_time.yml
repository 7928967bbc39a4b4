version: 2

models:
  - name: top_products
    description: The ten best products by revenue, and the ten best by units.
    columns:
      - name: ranking
        description: What the rank is by, revenue or quantity.
      - name: rank
        description: 1 to 10; ties go to the lower product_id.
      - name: product_id
        description: The product.
      - name: product_name
        description: Its name on the last day that it shipped.
      - name: total_revenue
        description: Value of its shipped orders.
      - name: quantity_sold
        description: Units shipped.

  - name: top_customers
    description: The twenty customers who have spent the most on shipped orders.
    columns:
      - name: rank
        description: 1 to 20; ties go to the lower customer_id.
      - name: customer_id
        description: The customer.
      - name: customer_email
        description: From the newest of those orders that has one.
      - name: total_spent
        description: Value of the orders.
      - name: order_count
        description: Orders shipped.
      - name: avg_order_value
        description: Spending for each order.
      - name: first_order_date
        description: The day on which the first was created.
      - name: last_order_date
        description: The day on which the last was created.
      - name: customer_tenure_days
        description: Days from first_order_date to the creation of the shop's newest order.

  - name: customer_segments
    description: Customers by what they have spent on shipped orders.
    columns:
      - name: segment
        description: high_value above 500, medium_value from 100 to 500, low_value below 100.
      - name: customer_count
        description: Customers.
      - name: total_revenue
        description: Value of their shipped orders.
        data_tests: [adds_up_to_shipped_revenue]
      - name: avg_customer_value
        description: Revenue for each customer.
      - name: segment_percentage
        description: Share of all customers with a shipped order, 0 to 100.

  - name: payment_preferences
    description: Shipped orders by payment method.
    columns:
      - name: payment_method
        description: How the orders were paid for.
      - name: payment_method_usage_count
        description: Orders shipped.
      - name: payment_method_percentage
        description: Share of all shipped orders, 0 to 100.
      - name: avg_order_value_by_method
        description: Revenue for each order.
      - name: total_revenue_by_method
        description: Value of the orders.
        data_tests: [adds_up_to_shipped_revenue]

  - name: geographic_analysis
    description: The ten states with the most shipped orders; ties go in alphabetical order.
    columns:
      - name: shipping_state
        description: The state.
      - name: order_count_by_state
        description: Orders shipped.
      - name: revenue_by_state
        description: Value of the orders.
      - name: avg_order_value_by_state
        description: Revenue for each order.
      - name: unique_customers_by_state
        description: Customers who placed them.

  - name: customer_retention
    description: One row on the customers with more than one shipped order.
    columns:
      - name: repeat_customer_count
        description: Customers with more than one.
      - name: one_time_customer_count
        description: Customers with exactly one.
      - name: repeat_customer_percentage
        description: Repeat customers' share of the two, 0 to 100.
      - name: repeat_customer_revenue
        description: Value of all their shipped orders.
      - name: repeat_customer_revenue_percentage
        description: Its share of shipped revenue, 0 to 100.

  - name: processing_time_by_segment
    description: Minutes from pending to shipped, over the shipped orders that have a pending event.
    columns:
      - name: customer_segment
        description: As in customer_segments.
      - name: avg_processing_time_minutes
        description: Mean.
      - name: median_processing_time_minutes
        description: Median.
      - name: min_processing_time_minutes
        description: Shortest.
      - name: max_processing_time_minutes
        description: Longest.

  - name: sales_data_quality
    description: What became of every line that was loaded.
    columns:
      - name: outcome
        description: passed or failed (in silver), rejected, duplicate, or unreadable (never in bronze).
      - name: reason
        description: The first check that the rows failed; null for those that passed.
      - name: row_count
        description: Rows.
      - name: row_percentage
        description: Share of all lines, 0 to 100.
