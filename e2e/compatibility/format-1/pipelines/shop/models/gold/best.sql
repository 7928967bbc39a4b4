{{ config(materialized='view') }}

select arg_max(name, points) as name from {{ ref('totals') }}
