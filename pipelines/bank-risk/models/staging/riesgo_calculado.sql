-- The seven indicators of each tracked bank and month, each as a fraction, and the zone in which it falls.
with loans as {{ in_use('sbs_creditos') }},

deposits as {{ in_use('sbs_depositos') }},

capital as {{ in_use('sbs_capital') }},

liquidity as {{ in_use('sbs_liquidez') }},

balance as {{ in_use('sbs_balance') }},

-- The market is every bank. It is unknown if one has no figure and the others fall short of the total row.
market as (
  select fecha, sum(cast(valor as decimal(18, 3))) as depositos
  from {{ ref('stg_sbs_depositos') }}
  where not es_total
  group by fecha
  having bool_and(valor is not null or cuadra)
),

positions as (
  select
    institucion,
    id_fecha,
    max(case when moneda = 'ME' then activo_total - pasivo_total end) as net_dollars,
    max(case when moneda = 'TOTAL' then patrimonio end) as equity
  from balance
  group by institucion, id_fecha
),

fractions (id_indicador, institucion, id_fecha, moneda, numerador, denominador, published) as (
  select 1, institucion, id_fecha, 'MN', total_creditos, depositos_totales, null
  from loans
  join deposits using (institucion, id_fecha)

  -- The regulator publishes this ratio, and the capital behind it is worked back from that.
  union all
  select
    2, institucion, id_fecha, 'MN',
    cast(cast(ratio_capital_global as double) * activos_ponderados / 100 as decimal(24, 3)), activos_ponderados,
    ratio_capital_global
  from capital

  union all
  select 3, institucion, id_fecha, 'MN', atrasados, total_creditos, null
  from loans

  union all
  select 4, loans.institucion, loans.id_fecha, 'MN', loans.total_creditos - earlier.total_creditos, earlier.total_creditos, null
  from loans
  join loans as earlier on earlier.institucion = loans.institucion and earlier.id_fecha = loans.id_fecha - 12

  union all
  select 5, institucion, id_fecha, moneda, activos_liquidos, pasivos_liquidos, null
  from liquidity

  -- What the month's move in the rate gains or loses on the net dollar position, against equity.
  union all
  select 6, institucion, id_fecha, 'MN', cast(abs(net_dollars * variacion_pct / 100) as decimal(24, 3)), abs(equity), null
  from positions
  join {{ ref('hecho_tipo_cambio') }} using (id_fecha)

  union all
  select 7, institucion, id_fecha, 'MN', depositos_totales, market.depositos, null
  from deposits
  join market using (fecha)
),

measured as (
  select
    id_banco, id_fecha, id_moneda, id_indicador, mejor,
    cast(numerador as decimal(24, 3)) as numerador,
    cast(denominador as decimal(24, 3)) as denominador,
    -- As a decimal, a value on the end of a band is exactly on it.
    cast(coalesce(published, 100 * cast(numerador as double) / nullif(denominador, 0)) as decimal(28, 6)) as valor,
    coalesce(case when moneda = 'ME' then amarillo_desde_me end, amarillo_desde) as amarillo_desde,
    coalesce(case when moneda = 'ME' then amarillo_hasta_me end, amarillo_hasta) as amarillo_hasta
  from fractions
  join {{ ref('dim_banco') }} using (institucion)
  join {{ ref('dim_moneda') }} using (moneda)
  join {{ ref('dim_indicador') }} using (id_indicador)
)

select
  cast(id_banco as int) as id_banco,
  id_fecha,
  cast(id_moneda as int) as id_moneda,
  id_indicador,
  numerador,
  denominador,
  valor,
  case
    when valor between amarillo_desde and amarillo_hasta then 'yellow'
    when (valor > amarillo_hasta) = (mejor = 'higher') then 'green'
    else 'red'
  end as zona
from measured
where valor is not null
