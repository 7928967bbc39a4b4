{# Everything that DuckDB and Spark spell differently. The models use only SQL that the two share. #}

{# A struct of the named members of a JSON object, each as text. Anything but an object gives nulls. #}
{% macro json_members(json, names) -%}
  {%- if target.type == 'spark' -%}
    from_json({{ json }}, '{% for name in names %}`{{ name }}` string{{ ', ' if not loop.last }}{% endfor %}')
  {%- else -%}
    from_json(try_cast({{ json }} as json), '{ {% for name in names %}"{{ name }}": "varchar"{{ ', ' if not loop.last }}{% endfor %} }')
  {%- endif -%}
{%- endmacro %}

{% macro json_text(json, path) -%}
  {%- if target.type == 'spark' -%}
    get_json_object({{ json }}, '{{ path }}')
  {%- else -%}
    json_extract_string(try_cast({{ json }} as json), '{{ path }}')
  {%- endif -%}
{%- endmacro %}

{# A JSON number's text with every digit written out. Spark hands 1690000000.0 over as 1.69E9. A spreadsheet's
   1.69E+09, which has lost digits, has a plus sign and stays as it is. #}
{% macro json_digits(text) -%}
  {%- if target.type == 'spark' -%}
    case
      when {{ text }} rlike '^-?[0-9][.][0-9]+E1?[0-9]$'
        then regexp_replace(cast(cast({{ text }} as decimal(38, 12)) as string), '([.][0-9]+?)0*$', '$1')
      else {{ text }}
    end
  {%- else -%}
    {{ text }}
  {%- endif -%}
{%- endmacro %}

{# The number that the text spells, or null. A bare cast reads 72F as 72 on Spark, and 1_0 as 10 on DuckDB. #}
{% macro try_double(text) -%}
  {%- if target.type == 'spark' -%}
    try_cast(translate({{ text }}, 'dDfFxX', '??????') as double)
  {%- else -%}
    try_cast(replace({{ text }}, '_', '?') as double)
  {%- endif -%}
{%- endmacro %}

{# Without spaces of any kind at its ends. Spark's trim leaves a no-break space. #}
{% macro trimmed(text) -%}
  {%- if target.type == 'spark' -%}
    regexp_replace({{ text }}, r'^\p{Zs}+|\p{Zs}+$', '')
  {%- else -%}
    trim({{ text }})
  {%- endif -%}
{%- endmacro %}

{% macro from_epoch(seconds) -%}
  {%- if target.type == 'spark' -%}
    cast(timestamp_seconds({{ seconds }}) as timestamp)
  {%- else -%}
    make_timestamp(({{ seconds }}) * 1000000)
  {%- endif -%}
{%- endmacro %}

{% macro to_epoch(timestamp) -%}
  {%- if target.type == 'spark' -%}
    unix_seconds(cast({{ timestamp }} as timestamp_ltz))
  {%- else -%}
    epoch({{ timestamp }})
  {%- endif -%}
{%- endmacro %}

{# Spark's date_trunc gives a time with a zone, even for one without. #}
{% macro start_of(unit, time) -%}
  {%- set start = "date_trunc('" ~ unit ~ "', " ~ time ~ ")" -%}
  {{ 'cast(' ~ start ~ ' as timestamp)' if target.type == 'spark' else start }}
{%- endmacro %}

{# Epoch seconds of an ISO 8601 time, as text, or null. No offset means UTC. #}
{% macro iso_to_epoch_text(text) -%}
  {%- set time = "nullif(regexp_extract(" ~ text ~ ", '^[0-9]{4}-[0-9]{2}-[0-9]{2}[T ].+', 0), '')" -%}
  {%- if target.type == 'spark' -%}
    cast(unix_seconds(try_cast({{ time }} as timestamp_ltz)) as string)
  {%- else -%}
    cast(try(epoch_ms(cast({{ time }} as timestamptz)) // 1000) as string)
  {%- endif -%}
{%- endmacro %}

{# In a select list: one row for each whole number from first to last. #}
{% macro each_integer(first, last) -%}
  {{ 'explode(sequence' if target.type == 'spark' else 'unnest(generate_series' }}({{ first }}, {{ last }}))
{%- endmacro %}

{# In a select list: one row for each date from first to last. #}
{% macro each_date(first, last) -%}
  {%- if target.type == 'spark' -%}
    explode(sequence({{ first }}, {{ last }}))
  {%- else -%}
    cast(unnest(generate_series({{ first }}, {{ last }}, interval 1 day)) as date)
  {%- endif -%}
{%- endmacro %}

{# Monday is 1 and Sunday is 7. #}
{% macro iso_weekday(date) -%}
  {%- if target.type == 'spark' -%} (weekday({{ date }}) + 1) {%- else -%} isodow({{ date }}) {%- endif -%}
{%- endmacro %}

{% macro title_case(text) -%}
  {%- if target.type == 'spark' -%}
    initcap({{ text }})
  {%- else -%}
    array_to_string([upper(word[1]) || lower(word[2:]) for word in string_split({{ text }}, ' ')], ' ')
  {%- endif -%}
{%- endmacro %}

{# Undoes the %20 escapes of a partition folder's name. Text that is not escaped that way stays as it is. #}
{% macro percent_decode(text) -%}
  {%- if target.type == 'spark' -%}
    coalesce(try_url_decode(replace({{ text }}, '+', '%2B')), {{ text }})
  {%- else -%}
    coalesce(try(url_decode({{ text }})), {{ text }})
  {%- endif -%}
{%- endmacro %}
