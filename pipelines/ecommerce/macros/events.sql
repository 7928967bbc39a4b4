{# Reading bronze's text. A value that cannot be read becomes null, and never an error or a guess. #}

{# The rows of a bronze relation, with event_time, total_amount and the first reason, if any, to reject each. #}
{% macro screened(rows) -%}
  select
    *,
    case
      when {{ is_blank('order_id') }} then 'missing_order_id'
      when {{ is_blank('customer_id') }} then 'missing_customer_id'
      when coalesce(total_amount, 0) = 0 then 'missing_or_zero_total'
      when event_time is null then 'invalid_timestamp'
    end as reject_reason
  from (
    select
      order_id, timestamp, product_id, product_name, quantity, price, total, customer_id, customer_email,
      payment_method, shipping_address, status, cancellation_reason,
      ingestion_timestamp, ingestion_date, _source_file, _source_row,
      {{ to_utc('timestamp') }} as event_time,
      {{ to_decimal('total', 2) }} as total_amount
    from {{ rows }}
  ) as parsed
{%- endmacro %}

{# The rows added to a bronze table since the model last ran. Rows that leave bronze stay in silver. #}
{% macro arrivals(table) -%}
  (select * from {{ changes(table) }} where _change_type = 'insert') as arrivals
{%- endmacro %}

{# Text straight to DECIMAL, rounded half up. DuckDB's cast alone reads 1_0 as 10, and 5e-9 as 0.01. #}
{% macro to_decimal(text, places) -%}
  case
    when instr({{ text }}, '_') > 0 then null
    when instr({{ text }}, '-') = 0 then try_cast({{ text }} as decimal(18, {{ places }}))
    when abs(try_cast({{ text }} as double)) < 5e-{{ places + 1 }} then 0
    else try_cast({{ text }} as decimal(18, {{ places }}))
  end
{%- endmacro %}

{# An ISO 8601 date and time as UTC, which is also what no offset means. The patterns keep out what a cast would
   let in, such as 'epoch' and 'infinity'. Nearly every event takes the first, quick branch. #}
{% macro to_utc(text) -%}
  {%- set offset = '(Z|[-+](?:[01][0-9]|2[0-3])(?::?[0-5][0-9])?)?' -%}
  {%- set pattern = '([0-9]{4})-?([0-9]{2})-?([0-9]{2})(?:[T ]([0-9]{2})(?::?([0-9]{2})(?::?([0-9]{2})(?:[.,]([0-9]+))?)?)? ?' ~ offset ~ ')?' -%}
  {%- set spelt_out -%}
    {%- for before, default in [['', ''], ['-', ''], ['-', ''], ['T', '00'], [':', '00'], [':', '00'], ['.', '0'], ['', 'Z']] -%}
      {{ ' || ' if not loop.first }}'{{ before }}' || coalesce(nullif(regexp_extract(upper({{ text }}), '^{{ pattern }}$', {{ loop.index }}), ''), '{{ default }}')
    {%- endfor -%}
  {%- endset -%}
  {%- set usual = '[12][0-9]{3}-[0-9]{2}-[0-9]{2}[T ](?:[01][0-9]|2[0-3]):[0-9]{2}:[0-9]{2}([.][0-9]+)?' -%}
  case
    when {{ matches(text, usual ~ '(Z|[+]00:00)?') }} then try_cast({{ text }} as timestamp)
    when {{ matches(text, usual ~ offset) }} then {{ offset_time_to_utc(text) }}
    -- A partition's date must lie in the years 1 to 9999, whatever the offset does to it.
    when {{ matches('upper(' ~ text ~ ')', pattern) }} and replace({{ text }}, '-', '') >= '00010102' then {{ offset_time_to_utc(spelt_out) }}
  end
{%- endmacro %}

{# The five statuses of an order, as the rows of a VALUES list or the items of an IN list. #}
{% macro known_statuses() -%}
  ('pending'), ('confirmed'), ('processing'), ('shipped'), ('cancelled')
{%- endmacro %}

{% macro address_parts() -%}
  {{ text_members('shipping_address', ['street', 'city', 'state', 'zip_code', 'country']) }}
{%- endmacro %}
