title: Customers
description: Customers with a shipped order, over all time.
order: 3

tiles:
  - title: Customers
    width: 3
    sql: |
      select repeat_customer_count + one_time_customer_count as customers
      from gold.customer_retention
    chart:
      type: kpi
      value: { column: customers, decimals: 0 }

  - title: Average spend
    width: 3
    sql: |
      select sum(total_revenue) / sum(customer_count) as spend
      from gold.customer_segments
    chart:
      type: kpi
      value: { column: spend, unit: USD, decimals: 2 }

  - title: Repeat customers
    width: 3
    sql: |
      select repeat_customer_percentage as share
      from gold.customer_retention
    chart:
      type: kpi
      value: { column: share, unit: '%', decimals: 1 }

  - title: Revenue from repeat customers
    width: 3
    sql: |
      select repeat_customer_revenue_percentage as share
      from gold.customer_retention
    chart:
      type: kpi
      value: { column: share, unit: '%', decimals: 1 }

  - title: Which customers bring the revenue?
    height: 340
    description: High value is over 500 USD spent, and low value under 100.
    sql: |
      select
        replace(upper(segment[1]) || segment[2:], '_', ' ') as name,
        segment_percentage,
        100 * total_revenue / sum(total_revenue) over () as revenue_percentage,
        customer_count,
        avg_customer_value
      from gold.customer_segments
      order by avg_customer_value desc
    chart:
      type: bar
      labels: true
      x: { column: name, label: '' }
      y:
        - { column: segment_percentage, label: Customers, unit: '%', decimals: 1, color: grey }
        - { column: revenue_percentage, label: Revenue, unit: '%', decimals: 1, color: blue }
      y_axis: { label: Share, unit: '%' }
      tooltip:
        - { column: customer_count, label: Number of customers }
        - { column: avg_customer_value, label: Average spend, unit: USD, decimals: 2 }

  - title: Which ten states order the most?
    height: 340
    sql: select * from gold.geographic_analysis order by order_count_by_state desc, shipping_state
    chart:
      type: bar
      horizontal: true
      labels: true
      x: { column: shipping_state, label: '' }
      y: { column: order_count_by_state, label: Orders shipped, color: blue }
      tooltip:
        - { column: revenue_by_state, label: Revenue, unit: USD, decimals: 2 }
        - { column: unique_customers_by_state, label: Customers }

  - title: Who spends the most?
    width: 12
    height: 400
    sql: select * from gold.top_customers order by rank
    chart:
      type: table
      columns:
        - { column: rank, label: Rank }
        - { column: customer_id, label: Customer }
        - { column: customer_email, label: Email }
        - { column: total_spent, label: Spent, unit: USD, decimals: 2 }
        - { column: order_count, label: Orders }
        - { column: avg_order_value, label: Average order, unit: USD, decimals: 2 }
        - { column: first_order_date, label: First order }
        - { column: last_order_date, label: Last order }

  - title: How do customers pay?
    sql: |
      select
        case payment_method
          when 'paypal' then 'PayPal' when 'apple_pay' then 'Apple Pay' when 'google_pay' then 'Google Pay'
          else coalesce(replace(upper(payment_method[1]) || payment_method[2:], '_', ' '), 'Not given')
        end as method,
        *
      from gold.payment_preferences
      order by payment_method_usage_count desc, method
    chart:
      type: bar
      horizontal: true
      labels: true
      x: { column: method, label: '' }
      y: { column: payment_method_percentage, label: Share of orders, unit: '%', decimals: 1, color: blue }
      tooltip:
        - { column: avg_order_value_by_method, label: Average order, unit: USD, decimals: 2 }

  - title: Do high-value customers' orders ship sooner?
    sql: |
      select replace(upper(customer_segment[1]) || customer_segment[2:], '_', ' ') as segment, *
      from gold.processing_time_by_segment
      order by list_position(['high_value', 'medium_value', 'low_value'], customer_segment)
    chart:
      type: bar
      horizontal: true
      labels: true
      x: { column: segment, label: '' }
      y:
        {
          column: median_processing_time_minutes,
          label: Median time to ship,
          unit: min,
          decimals: 2,
          color: blue,
        }
      tooltip:
        - { column: avg_processing_time_minutes, label: Mean, unit: min, decimals: 2 }
        - { column: min_processing_time_minutes, label: Shortest, unit: min, decimals: 2 }
        - { column: max_processing_time_minutes, label: Longest, unit: min, decimals: 2 }
