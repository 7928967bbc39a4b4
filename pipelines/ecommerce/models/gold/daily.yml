version: 2

models:
  - name: daily_revenue_by_product
    description: Shipped orders for each ship date and product.
    data_tests:
      - unique_combination: { columns: [date, product_id] }
    columns:
      - name: date
        description: Ship date, UTC.
      - name: product_id
        description: The product.
      - name: product_name
        description: The product's name; the first in alphabetical order if it had several that day.
      - name: total_revenue
        description: Value of the orders.
        data_tests: [adds_up_to_shipped_revenue]
      - name: total_orders
        description: Orders shipped.
      - name: total_quantity_sold
        description: Units shipped.
      - name: avg_order_value
        description: Revenue for each order.
      - name: min_price
        description: Lowest unit price.
      - name: max_price
        description: Highest unit price.

  - name: hourly_order_trends
    description: One row for each hour in which an order was placed or shipped.
    data_tests:
      - unique_combination: { columns: [date, hour] }
    columns:
      - name: date
        description: Date, UTC.
      - name: hour
        description: Hour, 0 to 23, UTC.
      - name: orders_created_count
        description: Orders whose pending event is in this hour, whatever became of them.
      - name: orders_completed_count
        description: Shipped orders that shipped in this hour.
      - name: revenue_per_hour
        description: Value of those shipped orders.
        data_tests: [adds_up_to_shipped_revenue]
      - name: avg_processing_time_minutes
        description: Their mean time from pending to shipped; 0 if none shipped, null if none has a pending event.

  - name: order_status_distribution
    description: All orders by creation date and current status, with all five statuses each day.
    data_tests:
      - unique_combination: { columns: [date, status] }
    columns:
      - name: date
        description: Creation date, UTC.
      - name: status
        description: Where the orders stand now.
      - name: status_count
        description: Orders.
      - name: status_percentage
        description: Their share of the day's orders, 0 to 100.
      - name: total_revenue_by_status
        description: Their value.
        data_tests:
          - adds_up_to_shipped_revenue: { config: { where: "status = 'shipped'" } }

  - name: conversion_metrics
    description: What became of the orders created on each day.
    columns:
      - name: date
        description: Creation date, UTC.
        data_tests: [unique]
      - name: total_orders_created
        description: Orders created.
      - name: total_orders_shipped
        description: Those that are now shipped.
      - name: total_orders_cancelled
        description: Those that are now cancelled.
      - name: conversion_rate
        description: Share shipped, 0 to 100.
      - name: cancellation_rate
        description: Share cancelled, 0 to 100.

  - name: revenue_by_payment_method
    description: Shipped orders for each ship date and payment method.
    data_tests:
      - unique_combination: { columns: [date, payment_method] }
    columns:
      - name: date
        description: Ship date, UTC.
      - name: payment_method
        description: How the orders were paid for.
      - name: total_revenue
        description: Value of the orders.
        data_tests: [adds_up_to_shipped_revenue]
      - name: order_count
        description: Orders shipped.
      - name: avg_order_value
        description: Revenue for each order.
      - name: payment_method_percentage
        description: Share of the day's shipped orders, 0 to 100.
