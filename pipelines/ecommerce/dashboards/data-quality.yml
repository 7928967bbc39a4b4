title: Data quality
description: What became of every line that was loaded. Only events that pass reach the sales figures.
order: 4

tiles:
  - title: Lines loaded
    width: 3
    sql: |
      select coalesce(sum(row_count), 0) as lines
      from gold.sales_data_quality
    chart:
      type: kpi
      value: { column: lines }

  - title: Passed
    width: 3
    sql: |
      select sum(row_percentage) as share
      from gold.sales_data_quality
      where outcome = 'passed'
    chart:
      type: kpi
      value: { column: share, unit: '%', decimals: 2 }

  - title: Duplicates
    width: 3
    sql: |
      select coalesce(sum(row_count), 0) as lines
      from gold.sales_data_quality
      where outcome = 'duplicate'
    chart:
      type: kpi
      value: { column: lines }

  - title: Faulty lines
    width: 3
    sql: |
      select coalesce(sum(row_count), 0) as lines
      from gold.sales_data_quality
      where outcome in ('failed', 'rejected', 'unreadable')
    chart:
      type: kpi
      value: { column: lines }

  - title: What is wrong with the faulty lines?
    height: 340
    description: An event that failed a check stays in silver. The others are in the tables that end in _rejected.
    sql: |
      select
        replace(upper(reason[1]) || reason[2:], '_', ' ').replace('json', 'JSON') as fault,
        if(outcome = 'failed', 'Failed a check', 'Rejected') as fate,
        row_count,
        row_percentage
      from gold.sales_data_quality
      where outcome not in ('passed', 'duplicate')
      order by row_count desc, reason
    chart:
      type: bar
      horizontal: true
      labels: true
      x: { column: fault, label: '' }
      y: { column: row_count, label: Lines }
      color_by: fate
      colors: { Failed a check: orange, Rejected: purple }
      tooltip:
        - { column: row_percentage, label: Share of all lines, unit: '%', decimals: 2 }

  - title: What share of each day's events fails a check?
    height: 340
    description: Events dated in the future are left out.
    sql: |
      select
        cast(timestamp as date) as date,
        count(*) as events,
        100 * count(quality_issue) / events as share
      from silver.ecommerce_sales
      where timestamp <= ingestion_timestamp + interval 5 minute
      group by date
      order by date
    chart:
      type: line
      x: { column: date, label: Event date }
      y: { column: share, label: Failed a check, unit: '%', decimals: 2, color: orange }
      y_axis: { min: 0 }
      tooltip:
        - { column: events, label: Events }

  - title: Which rows were rejected last?
    width: 12
    height: 320
    sql: |
      select replace(upper(reject_reason[1]) || reject_reason[2:], '_', ' ') as reason, *
      from silver.ecommerce_sales_rejected
      order by ingestion_timestamp desc, _source_file desc, _source_row desc
      limit 50
    chart:
      type: table
      columns:
        - { column: reason, label: Reason }
        - { column: order_id, label: Order }
        - { column: customer_id, label: Customer }
        - { column: total, label: Total }
        - { column: timestamp, label: Timestamp }
        - { column: _source_file, label: File }
        - { column: _source_row, label: Record }

  - title: Is every row accounted for?
    width: 12
    height: 120
    description: Rows of a new load are unaccounted for until silver next runs.
    sql: |
      with outcomes (ingestion_timestamp, outcome) as (
        select ingestion_timestamp, 'bronze' from bronze.ecommerce_sales
        union all select ingestion_timestamp, 'silver' from silver.ecommerce_sales
        union all select ingestion_timestamp, 'rejected' from silver.ecommerce_sales_rejected
        union all select ingestion_timestamp, 'duplicate' from silver.ecommerce_sales_duplicates
      )
      select
        strftime(ingestion_timestamp, '%Y-%m-%d %H:%M:%S') as loaded,
        count_if(outcome = 'bronze') as bronze,
        count_if(outcome = 'silver') as silver,
        count_if(outcome = 'rejected') as rejected,
        count_if(outcome = 'duplicate') as duplicates,
        bronze - silver - rejected - duplicates as unaccounted
      from outcomes
      group by ingestion_timestamp
      having bronze > 0
      order by ingestion_timestamp desc
      limit 10
    chart:
      type: table
      columns:
        - { column: loaded, label: Load (UTC) }
        - { column: bronze, label: In bronze }
        - { column: silver, label: In silver }
        - { column: rejected, label: Rejected }
        - { column: duplicates, label: Duplicates }
        - column: unaccounted
          label: Unaccounted for
          thresholds:
            - { from: 0, below: 1, status: good }
            - { status: warning }
