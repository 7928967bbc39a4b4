{# Small conversions of what a cell or a file's name holds. #}

{# Line breaks and runs of spaces become one space. #}
{% macro squeeze(text) -%}
  trim({{ replace_all(text, '[\\s\\x{00A0}]+', ' ') }})
{%- endmacro %}

{# Text for comparing: no capitals, no accents, single spaces. #}
{% macro fold(text) -%}
  translate(lower({{ squeeze(replace_all(text, '\\p{M}', '')) }}), 'áéíóúüñ', 'aeiouun')
{%- endmacro %}

{# A bank's name without footnote marks (* and 1/) or the remark on foreign branches. #}
{% macro clean_name(name) -%}
  {{ squeeze(replace_all(squeeze(name), '(?i)\\*|\\d+/|\\(?(con|incluye) sucursales en el exterior\\)?', ' ')) }}
{%- endmacro %}

{# The ways in which the reports say that there is no value, on folded text. #}
{% macro means_no_value(label) -%}
  {{ matches(label, regex('^(n\\.? ?[ad]\\.?|[-–—])$')) }}
{%- endmacro %}

{# A cell's address, such as AB12. #}
{% macro address(row, column) -%}
  case when {{ column }} > 26 then chr(64 + cast(floor(({{ column }} - 1) / 26) as int)) else '' end
    || chr(65 + ({{ column }} - 1) % 26) || {{ row }}
{%- endmacro %}

{# 1 to 12 for one of twelve abbreviations, else null. #}
{% macro month_number(abbreviation, months) -%}
  case {{ abbreviation }}{% for month in months %} when '{{ month }}' then {{ loop.index }}{% endfor %} end
{%- endmacro %}

{# The month in a lower-case name such as b-2340-ag2025.xls or sbs_liquidez_2024_01.xlsx, else null. #}
{% macro month_in_name(name) -%}
  {%- set months = ['en', 'fe', 'ma', 'ab', 'my', 'jn', 'jl', 'ag', 'se', 'oc', 'no', 'di'] -%}
  {%- set lettered = regex('(?:^|[^a-z])(' ~ months | join('|') ~ ')(20\\d\\d)') -%}
  {%- set numbered = regex('(?:^|\\D)(20\\d\\d)[-_.]?(0[1-9]|1[0-2])(?:\\D|$)') -%}
  coalesce(
    make_date(
      try_cast(regexp_extract({{ name }}, {{ lettered }}, 2) as int),
      {{ month_number('regexp_extract(' ~ name ~ ', ' ~ lettered ~ ', 1)', months) }},
      1
    ),
    make_date(
      try_cast(regexp_extract({{ name }}, {{ numbered }}, 1) as int),
      try_cast(regexp_extract({{ name }}, {{ numbered }}, 2) as int),
      1
    )
  )
{%- endmacro %}

{% macro year_month(date) -%}
  substr({{ as_text(date) }}, 1, 7)
{%- endmacro %}

{# Months count from January 2016, which is 1; earlier ones are zero or less. #}
{% macro month_id(date) -%}
  cast((year({{ date }}) - 2016) * 12 + month({{ date }}) as int)
{%- endmacro %}

{% macro is_sample() -%}
  (_source_file like 'sample/%')
{%- endmacro %}

{# A path without its extension, so that "report (1).xls" and "report-v2.xls" sort after "report.xls". #}
{% macro file_stem() -%}
  lower({{ replace_all('_source_file', '\\.[^./]*$', '') }})
{%- endmacro %}
