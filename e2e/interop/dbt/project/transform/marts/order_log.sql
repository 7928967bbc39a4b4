{{ config(materialized='incremental', pre_hook="set variable batch = {{ 2 if is_incremental() else 1 }}") }}
select id, getvariable('batch') as batch from {{ ref('stg_orders') }}
{% if is_incremental() %} where id not in (select id from {{ this }}) {% endif %}
