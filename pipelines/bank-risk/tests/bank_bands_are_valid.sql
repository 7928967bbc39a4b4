-- A slip in the seed would colour banks wrongly, so it stops the seed from being published.
select
  'pipelines/bank-risk/seeds/gold/dim_indicador.csv' as file,
  'Indicator ' || id_indicador || ' needs "higher" or "lower" in mejor, and bands whose low end comes first.' as message
from {{ ref('dim_indicador') }}
where not coalesce(mejor in ('higher', 'lower') and amarillo_desde <= amarillo_hasta, false)
  or coalesce(amarillo_desde_me, amarillo_desde) > coalesce(amarillo_hasta_me, amarillo_hasta)
