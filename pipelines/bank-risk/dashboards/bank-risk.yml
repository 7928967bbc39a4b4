title: Bank risk
description: Seven indicators for Peru's main banks, in percent, each judged against its band in gold.dim_indicador.
order: 20

filters:
  - name: month
    label: Month
    options: |
      select id_fecha, strftime(fecha, '%B %Y')
      from gold.dim_fecha
      semi join gold.hecho_riesgo using (id_fecha)
      order by id_fecha desc

  - name: indicator
    label: Indicator
    # Liquidity has a band for each currency, so a choice is an indicator and a currency.
    options: |
      select distinct
        id_indicador * 10 + id_moneda as choice,
        indicador || case when id_indicador = 5 then ' ' || moneda else '' end
      from gold.hecho_riesgo
      join gold.dim_indicador using (id_indicador)
      join gold.dim_moneda using (id_moneda)
      order by choice

tiles:
  - title: Where does each bank stand?
    width: 12
    height: 320
    summary: answer
    description: A tick is on the good side of the band, a triangle is inside it, and a cross is beyond it. A gap means that a report is missing.
    sql: |
      select
        institucion,
        indicador || case when id_indicador = 5 then ' ' || moneda else '' end as indicator,
        valor,
        zona,
        case zona when 'green' then 'good' when 'yellow' then 'warning' else 'bad' end as status,
        case when (select bool_and(es_muestra) from staging.sbs_informes)
          then 'SYNTHETIC SAMPLE: these figures are invented, and say nothing about the real banks. ' else ''
        end || format(
          '{} red, {} yellow and {} green.',
          count(*) filter (zona = 'red') over (),
          count(*) filter (zona = 'yellow') over (),
          count(*) filter (zona = 'green') over ()
        ) as answer
      from gold.hecho_riesgo
      join gold.dim_banco using (id_banco)
      join gold.dim_indicador using (id_indicador)
      join gold.dim_moneda using (id_moneda)
      where id_fecha = $month
      order by id_indicador, id_moneda, id_banco
    chart:
      type: heatmap
      x: { column: indicator, label: Indicator }
      y: { column: institucion, label: Bank }
      value: { column: valor, label: Value, unit: '%', decimals: 2, status: status }
      labels: true
      tooltip: [{ column: zona, label: Zone }]

  - title: How has the indicator moved against its band?
    width: 6
    height: 320
    summary: answer
    sql: |
      select
        fecha,
        institucion,
        valor,
        zona,
        coalesce(case when id_moneda = 2 then amarillo_desde_me end, amarillo_desde)::double as low,
        coalesce(case when id_moneda = 2 then amarillo_hasta_me end, amarillo_hasta)::double as high,
        case when (select bool_and(es_muestra) from staging.sbs_informes) then 'SYNTHETIC figures. ' else '' end
          || format('{}: {} is better, and {:g} to {:g} % is yellow.', indicador, mejor, low, high) as answer
      from gold.hecho_riesgo
      join gold.dim_banco using (id_banco)
      join gold.dim_indicador using (id_indicador)
      join gold.dim_fecha using (id_fecha)
      where id_indicador * 10 + id_moneda = $indicator
      order by id_banco, fecha
    chart:
      type: line
      x: { column: fecha, label: Month }
      y: { column: valor, label: Value, unit: '%', decimals: 2 }
      series: institucion
      references:
        - { from: { column: low }, to: { column: high }, label: Yellow band, color: warning }

  - title: What is behind the month's figure?
    width: 6
    height: 320
    summary: answer
    sql: |
      select
        institucion, valor, numerador, denominador,
        case zona when 'green' then 'good' when 'yellow' then 'warning' else 'bad' end as status,
        case when (select bool_and(es_muestra) from staging.sbs_informes) then 'SYNTHETIC figures. ' else '' end
          || 'Best first, in thousands of ' || case when id_moneda = 2 then 'dollars.' else 'soles.' end as answer
      from gold.hecho_riesgo
      join gold.dim_banco using (id_banco)
      join gold.dim_indicador using (id_indicador)
      where id_indicador * 10 + id_moneda = $indicator and id_fecha = $month
      order by case when mejor = 'higher' then -valor else valor end
    chart:
      type: table
      columns:
        - { column: institucion, label: Bank }
        - { column: valor, label: Value, unit: '%', decimals: 2, status: status }
        - { column: numerador, label: Numerator, decimals: 0 }
        - { column: denominador, label: Denominator, decimals: 0 }

  - title: Which reports are in?
    width: 12
    summary: answer
    sql: |
      select
        informe,
        meses,
        strftime(desde, '%b %Y') as first_month,
        strftime(hasta, '%b %Y') as last_month,
        case
          when meses = 0 then 'None yet'
          when not es_muestra then 'Your files'
          when bool_and(es_muestra) over () then 'Synthetic sample'
          else 'None yet; the synthetic sample is no longer used'
        end as origin,
        case (select count(*) from staging.sbs_avisos)
          when 0 then 'Drop reports into inbox/bank-risk to add or correct a month.'
          else 'Some files have faults: the latest run names them, and so does staging.sbs_avisos.'
        end as answer
      from staging.sbs_informes
      order by informe
    chart:
      type: table
      columns:
        - { column: informe, label: Report }
        - { column: origin, label: From }
        - { column: meses, label: Months }
        - { column: first_month, label: First }
        - { column: last_month, label: Last }
