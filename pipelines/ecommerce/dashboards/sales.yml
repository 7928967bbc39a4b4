title: Sales
description: Revenue counts shipped orders, on the day that they shipped. Days and hours are UTC.
order: 2

filters:
  - name: first_day
    label: From
    type: date
    default: { sql: 'select greatest(min(date), max(date) - 29) from gold.hourly_order_trends' }
  - name: last_day
    label: To
    type: date
    default: { sql: select max(date) from gold.hourly_order_trends }

tiles:
  - title: Revenue
    width: 3
    sql: |
      select sum(total_revenue) as revenue
      from gold.daily_revenue_by_product
      where date between coalesce($first_day, date) and coalesce($last_day, date)
    chart:
      type: kpi
      value: { column: revenue, unit: USD, decimals: 0 }

  - title: Orders shipped
    width: 3
    sql: |
      select sum(total_orders) as orders
      from gold.daily_revenue_by_product
      where date between coalesce($first_day, date) and coalesce($last_day, date)
    chart:
      type: kpi
      value: { column: orders }

  - title: Average order
    width: 3
    sql: |
      select sum(total_revenue) / sum(total_orders) as average
      from gold.daily_revenue_by_product
      where date between coalesce($first_day, date) and coalesce($last_day, date)
    chart:
      type: kpi
      value: { column: average, unit: USD, decimals: 2 }

  - title: Orders cancelled
    width: 3
    sql: |
      select 100 * sum(total_orders_cancelled) / sum(total_orders_created) as share
      from gold.conversion_metrics
      where date between coalesce($first_day, date) and coalesce($last_day, date)
    chart:
      type: kpi
      value: { column: share, unit: '%', decimals: 1 }

  - title: How much ships each day?
    width: 8
    summary: answer
    sql: |
      select
        date,
        sum(total_revenue) as revenue,
        sum(total_orders) as orders,
        format('Best on {}, with {:,.0f} USD', strftime(first(date) over best, '%-d %B'), max(revenue) over ()::double) as answer
      from gold.daily_revenue_by_product
      where date between coalesce($first_day, date) and coalesce($last_day, date)
      group by date
      window best as (order by revenue desc, date)
      order by date
    chart:
      type: area
      x: { column: date, label: Ship date }
      y: { column: revenue, label: Revenue, unit: USD, decimals: 0, color: blue }
      tooltip:
        - { column: orders, label: Orders }

  - title: Where do orders stand?
    width: 4
    summary: answer
    sql: |
      select
        upper(status[1]) || status[2:] as stage,
        sum(status_count) as orders,
        sum(total_revenue_by_status) as value,
        format('{:.1f}% have shipped', 100 * max(if(status = 'shipped', orders, 0)) over () / sum(orders) over ()) as answer
      from gold.order_status_distribution
      where date between coalesce($first_day, date) and coalesce($last_day, date)
      group by status
      order by list_position(['pending', 'confirmed', 'processing', 'shipped', 'cancelled'], status)
    chart:
      type: bar
      horizontal: true
      labels: true
      x: { column: stage, label: '' }
      y: { column: orders, label: Orders created in the period, color: blue }
      tooltip:
        - { column: value, label: Value, unit: USD, decimals: 2 }

  - title: Which ten products earn the most?
    height: 340
    sql: |
      select
        coalesce(arg_max(product_name, date), product_id, 'Not given') as product,
        sum(total_revenue) as revenue,
        sum(total_quantity_sold) as units
      from gold.daily_revenue_by_product
      where date between coalesce($first_day, date) and coalesce($last_day, date)
      group by product_id
      order by revenue desc, product_id
      limit 10
    chart:
      type: bar
      horizontal: true
      labels: true
      x: { column: product, label: '' }
      y: { column: revenue, label: Revenue, unit: USD, decimals: 0, color: blue }
      tooltip:
        - { column: units, label: Units }

  - title: Which payment methods bring the most?
    height: 340
    sql: |
      select
        case payment_method
          when 'paypal' then 'PayPal' when 'apple_pay' then 'Apple Pay' when 'google_pay' then 'Google Pay'
          else coalesce(replace(upper(payment_method[1]) || payment_method[2:], '_', ' '), 'Not given')
        end as method,
        sum(total_revenue) as revenue,
        sum(order_count) as orders
      from gold.revenue_by_payment_method
      where date between coalesce($first_day, date) and coalesce($last_day, date)
      group by method
      order by revenue desc, method
    chart:
      type: bar
      horizontal: true
      labels: true
      x: { column: method, label: '' }
      y: { column: revenue, label: Revenue, unit: USD, decimals: 0, color: blue }
      tooltip:
        - { column: orders, label: Orders }

  - title: When are orders placed?
    summary: answer
    sql: |
      select
        printf('%02d:00', hour) as time,
        sum(orders_created_count) as placed,
        sum(orders_completed_count) as shipped,
        'Busiest at ' || first(time) over (order by placed desc, hour) as answer
      from gold.hourly_order_trends
      where date between coalesce($first_day, date) and coalesce($last_day, date)
      group by hour
      order by hour
    chart:
      type: bar
      x: { column: time, label: Hour (UTC) }
      y: { column: placed, label: Orders placed, color: blue }
      tooltip:
        - { column: shipped, label: Orders shipped }

  - title: What share of each day's orders is cancelled?
    summary: answer
    sql: |
      select
        *,
        format('Between {}% and {}%', round(min(cancellation_rate) over (), 1), round(max(cancellation_rate) over (), 1)) as answer
      from gold.conversion_metrics
      where date between coalesce($first_day, date) and coalesce($last_day, date)
      order by date
    chart:
      type: line
      x: { column: date, label: Creation date }
      y: { column: cancellation_rate, label: Cancelled, unit: '%', decimals: 1, color: orange }
      y_axis: { min: 0 }
      tooltip:
        - { column: conversion_rate, label: Shipped, unit: '%', decimals: 1 }
        - { column: total_orders_created, label: Orders created }
