{# Everything that DuckDB and Spark spell differently. The models use only SQL that the two share. #}

{# Whether the whole text fits a regular expression. In Spark, $ would also allow a line break at the end. #}
{% macro matches(text, pattern) -%}
  {%- if target.type == 'spark' -%}
    regexp_like({{ text }}, r'^{{ pattern }}\z')
  {%- else -%}
    regexp_matches({{ text }}, '^{{ pattern }}$')
  {%- endif -%}
{%- endmacro %}

{# Null, or nothing but spaces. Spark's ltrim would leave a no-break space. #}
{% macro is_blank(text) -%}
  {%- if target.type == 'spark' -%}
    coalesce({{ matches(text, '\\p{Zs}*') }}, true)
  {%- else -%}
    coalesce(ltrim({{ text }}), '') = ''
  {%- endif -%}
{%- endmacro %}

{# The UTC time of text such as 2025-03-02T09:15:07+02:00, or null. A plain cast would drop the offset.
   Spark's cast with a zone refuses 24:00:00 and offsets past 18 hours, so there the parts are added up. #}
{% macro offset_time_to_utc(text) -%}
  {%- if target.type == 'spark' -%}
    {%- set offset = "':[0-9.]+([-+])([0-9]{2}):?([0-9]{2})?$'" -%}
    transform(array({{ text }}), it ->
      try_cast(regexp_replace(regexp_extract(it, '^.{11}[0-9:.]+', 0), '24(?=:00:00[.]?0*$)', '00') as timestamp)
        + make_dt_interval(if(substr(it, 12, 2) = '24', 1, 0))
        - make_dt_interval(0{% for part in [2, 3] %},
          cast(regexp_extract(it, {{ offset }}, 1) || '0' || regexp_extract(it, {{ offset }}, {{ part }}) as int){% endfor %}
        )
    )[0]
  {%- else -%}
    try(cast(cast({{ text }} as timestamptz) as timestamp))
  {%- endif -%}
{%- endmacro %}

{# Goes after AS. DuckDB would otherwise keep all the rows of a CTE that is used twice in memory. #}
{% macro read_at_each_use() -%}
  {{ 'not materialized' if target.type != 'spark' }}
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
    {%- set members = "'" ~ names | join(' string, ') ~ " string'" -%}
    case
      when typeof({{ column }}) <> 'string'
        then from_json(get_json_object(to_json(named_struct('it', {{ column }})), '$.it'), {{ members }})
      -- Alone, from_json would make a struct of nulls from text that is not JSON.
      when get_json_object(cast({{ column }} as string), '$') <> 'null'
        then from_json(cast({{ column }} as string), {{ members }}, map('allowSingleQuotes', 'false'))
    end
  {%- else -%}
    case
      when typeof({{ column }}) = 'VARCHAR'
        then from_json(try_cast({{ column }} as json), '{"{{ names | join('": "varchar", "') }}": "varchar"}')
      else try_cast({{ column }} as struct({{ names | join(' varchar, ') }} varchar))
    end
  {%- endif -%}
{%- endmacro %}
