{# Everything that DuckDB and Spark spell differently. The models use only SQL that the two share. #}

{% macro matches(text, pattern) -%}
  {{ 'regexp_like' if target.type == 'spark' else 'regexp_matches' }}({{ text }}, '{{ pattern }}')
{%- endmacro %}

{# The UTC time of text such as 2025-03-02T09:15:07+02:00, or null. DuckDB's plain cast would drop the offset. #}
{% macro offset_time_to_utc(text) -%}
  {%- if target.type == 'spark' -%}
    try_cast({{ text }} as timestamp)
  {%- else -%}
    try(cast(cast({{ text }} as timestamptz) as timestamp))
  {%- endif -%}
{%- endmacro %}

{% macro microseconds_between(earlier, later) -%}
  {%- set microseconds = 'unix_micros' if target.type == 'spark' else 'epoch_us' -%}
  ({{ microseconds }}({{ later }}) - {{ microseconds }}({{ earlier }}))
{%- endmacro %}

{% macro days_between(earlier, later) -%}
  {%- if target.type == 'spark' -%} datediff({{ later }}, {{ earlier }}) {%- else -%} ({{ later }} - {{ earlier }}) {%- endif -%}
{%- endmacro %}

{# The quotient of two whole numbers, with the remainder dropped. #}
{% macro whole_quotient(dividend, divisor) -%}
  {%- if target.type == 'spark' -%}
    (({{ dividend }}) div ({{ divisor }}))
  {%- else -%}
    (cast({{ dividend }} as hugeint) // cast({{ divisor }} as hugeint))
  {%- endif -%}
{%- endmacro %}

{# The named members of a struct, as text. One value that is not an object turns a whole bronze column into JSON
   text, so both are read. The engine settles which it is before it reads a row. #}
{% macro text_members(column, names) -%}
  {%- if target.type == 'spark' -%}
    from_json(
      case when typeof({{ column }}) = 'string' then cast({{ column }} as string) else get_json_object(to_json(named_struct('it', {{ column }})), '$.it') end,
      '{{ names | join(' string, ') }} string'
    )
  {%- else -%}
    case
      when typeof({{ column }}) = 'VARCHAR'
        then from_json(try_cast({{ column }} as json), '{"{{ names | join('": "varchar", "') }}": "varchar"}')
      else try_cast({{ column }} as struct({{ names | join(' varchar, ') }} varchar))
    end
  {%- endif -%}
{%- endmacro %}
