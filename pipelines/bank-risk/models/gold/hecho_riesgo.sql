-- One indicator of one bank, month and currency, merged on those four ids.
{%- set ids = ['id_banco', 'id_fecha', 'id_moneda', 'id_indicador'] %}
{%- set touched %}
  select distinct {{ ids | join(', ') }} from {{ changes(ref('riesgo_calculado')) }}
{%- endset %}

-- A plain merge never deletes, and a corrected file may no longer list a bank.
{{ config(materialized='incremental', incremental_strategy='delete+insert', unique_key=ids, changed_keys=touched) }}

select {{ ids | join(', ') }}, numerador, denominador, valor, zona
from {{ ref('riesgo_calculado') }}
join ({{ touched }}) as touched using ({{ ids | join(', ') }})
