title: Every kind
filters:
  - { name: region, label: Region, options: select distinct region from gold.sales order by 1 }
  - name: shops
    label: Shops
    type: multiselect
    options: select distinct shop from gold.sales where region = $region order by 1
  - { name: least, label: At least, type: number }
tiles:
  - title: Total
    width: 4
    sql: |
      select sum(amount) as total, 80 as target from gold.sales
      where region = $region and ($shops is null or shop in $shops) and amount >= coalesce($least, 0)
      having count(*) > 0
    chart: { type: kpi, value: { column: total, unit: EUR }, previous: target, better: higher }
  - title: Later
    width: 4
    height: 96
    sql: from gold.later
    chart: { type: kpi, value: n }
  - title: Broken
    width: 4
    height: 96
    sql: select nope from gold.sales
    chart: { type: kpi, value: nope }
  - title: Line
    width: 4
    sql: select date '2024-01-01' + i::int as day, nullif(i, 2) * 10 as a, if(i = 3, 25, null) as b from range(5) t(i)
    chart:
      type: line
      x: day
      y: [a, b]
      y_axis: { label: Length, unit: m }
      references:
        - { at: 55, label: Limit, color: bad }
        - { from: 10, to: 20, label: Usual }
        - { axis: x, from: 2024-01-04, label: Holiday, color: yellow }
  - title: Long
    width: 4
    sql: select to_timestamp(1700000000 + 60 * i) as time, if(i = 31337, 4, sin(i / 3000)) as level from range(50000) t(i)
    chart: { type: line, x: time, y: level }
  - title: Area
    width: 4
    sql: &sales from gold.sales order by month, shop
    chart: { type: area, x: month, y: amount, series: shop, stacked: true }
  - title: Grouped
    width: 4
    sql: *sales
    chart: { type: bar, x: month, y: amount, series: shop, labels: true }
  - title: Stacked
    width: 4
    sql: *sales
    chart: { type: bar, x: month, y: amount, series: shop, stacked: true, horizontal: true, labels: true }
  - title: Errors
    width: 4
    sql: from (values ('up', 5, 4, 7), ('down', -3, -4, -1), ('once', 2, null, null)) t(name, mean, low, high)
    chart: { type: bar, x: name, y: mean, error: { low: low, high: high } }
  - title: Scatter
    width: 4
    sql: *sales
    chart: { type: scatter, x: month, y: amount, series: region }
  - title: Pie
    width: 4
    sql: select region, sum(amount) as amount from gold.sales group by 1 order by 1
    chart: { type: pie, category: region, value: amount }
  - title: Rose
    width: 4
    sql: from (values ('N', 1), ('E', 4), ('S', 0), ('W', 2)) t(side, hours)
    chart: { type: rose, category: side, value: hours }
  - title: Heat
    width: 4
    sql: *sales
    chart: { type: heatmap, x: month, y: shop, value: amount, labels: true }
  - title: Lights
    width: 4
    sql: select *, if(amount > 25, 'good', 'bad') as light from gold.sales order by shop
    chart: { type: heatmap, x: month, y: shop, value: { column: amount, status: light }, labels: true }
  - title: Table
    width: 4
    sql: from (values (9007199254740993, 2.50), (null, 5.00)) t(id, ratio)
    chart:
      type: table
      columns: [id, { column: ratio, unit: '%', thresholds: [{ below: 5, status: good }, { status: bad }] }]
  - title: Candles
    sql: |
      select
        date '2024-01-01' + i::int as day, 100 + 9 * sin(i / 5) + i as open, 100 + 9 * sin((i + 1) / 5) + i + 1 as close,
        greatest(open, close) + 2 as high, least(open, close) - 3 as low, 500 + i % 7 * 200 as volume, 100 + i as trend
      from range(60) t(i)
    chart:
      type: candlestick
      x: day
      open: { column: open, unit: USD, decimals: 2 }
      high: high
      low: low
      close: close
      volume: volume
      lines: [trend]
  - title: Two axes
    sql: select i, 10 ** i as price, 40 - i * i as share from range(5) t(i)
    chart:
      type: line
      x: i
      y: [price, { column: share, unit: '%', axis: right }]
      y_axis: { scale: log }
