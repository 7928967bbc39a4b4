import { BUILT_IN_FILE } from '../generic-tests.ts';
import { parseMacros, type Macro } from '../macros.ts';

// dbt's own macros, by signature, with what they mean on DuckDB. A project replaces one by defining
// the same name, or its duckdb__ or default__ variant.
const MACROS: Record<string, string> = {
  'generate_schema_name(custom_schema_name, node)':
    '{{ target.schema }}{% if custom_schema_name is not none %}_{{ custom_schema_name | trim }}{% endif %}',
  'generate_schema_name_for_env(custom_schema_name, node)':
    "{{ custom_schema_name | trim if target.name == 'prod' and custom_schema_name is not none else target.schema }}",
  'generate_alias_name(custom_alias_name=none, node=none)':
    '{{ custom_alias_name | trim if custom_alias_name else node.name }}',
  'dateadd(datepart, interval, from_date_or_timestamp)':
    '({{ from_date_or_timestamp }} + cast({{ interval }} as bigint) * interval 1 {{ datepart }})',
  // Weeks are counted as dbt-duckdb counts them, which gives one too few for whole weeks backwards.
  'datediff(first_date, second_date, datepart)': `{% if datepart == 'week' -%}
    (date_diff('day', {{ first_date }}::timestamp, {{ second_date }}::timestamp) // 7 + ({{ first_date }} <= {{ second_date }})::int
      - (dayofweek(({{ first_date }})::timestamp) <= dayofweek(({{ second_date }})::timestamp))::int)
    {%- else %}date_diff('{{ datepart }}', {{ first_date }}::timestamp, {{ second_date }}::timestamp){% endif %}`,
  'date_trunc(datepart, date)': "date_trunc('{{ datepart }}', {{ date }})",
  'last_day(date, datepart)':
    "cast(date_trunc('{{ datepart }}', {{ date }}) + interval 1 {{ datepart }} - interval 1 day as date)",
  'date(year, month, day)': 'make_date({{ year }}, {{ month }}, {{ day }})',
  'date_spine(datepart, start_date, end_date)': `select {{ dbt.dateadd(datepart, 'step', start_date) }} as date_{{ datepart }}
    from (select unnest(range({{ dbt.datediff(start_date, end_date, datepart) }})) as step) where date_{{ datepart }} <= {{ end_date }}`,
  'generate_series(upper_bound)':
    'select n as generated_number from generate_series(1, {{ upper_bound }}) as numbers(n)',
  'current_timestamp()': 'now()',
  'current_timestamp_backcompat()': 'current_timestamp::timestamp',
  'type_string()': 'TEXT',
  'type_timestamp()': 'timestamp',
  'type_float()': 'float',
  'type_numeric()': 'numeric(28,6)',
  'type_bigint()': 'bigint',
  'type_int()': 'integer',
  'type_boolean()': 'boolean',
  'cast(field, type)': 'cast({{ field }} as {{ type }})',
  'safe_cast(field, type)': 'cast({{ field }} as {{ type }})',
  'cast_bool_to_text(field)': 'cast({{ field }} as TEXT)',
  'concat(fields)': "{{ fields | join(' || ') }}",
  'hash(field)': 'md5(cast({{ field }} as TEXT))',
  'length(expression)': 'length({{ expression }})',
  'position(substring_text, string_text)': 'position({{ substring_text }} in {{ string_text }})',
  'replace(field, old_chars, new_chars)': 'replace({{ field }}, {{ old_chars }}, {{ new_chars }})',
  'right(string_text, length_expression)': 'right({{ string_text }}, {{ length_expression }})',
  'split_part(string_text, delimiter_text, part_number)':
    'string_split({{ string_text }}, {{ delimiter_text }})[{{ part_number }}]',
  'string_literal(value)': "'{{ value }}'",
  'escape_single_quotes(expression)': `{{ expression | replace("'", "''") }}`,
  'any_value(expression)': 'arbitrary({{ expression }})',
  'bool_or(expression)': 'bool_or({{ expression }})',
  'listagg(measure, delimiter_text="\',\'", order_by_clause=none, limit_num=none)': `{% if limit_num -%}
    list_aggr(array_agg({{ measure }} {{ order_by_clause or '' }})[1:{{ limit_num }}], 'string_agg', {{ delimiter_text }})
    {%- else %}string_agg({{ measure }}, {{ delimiter_text }} {{ order_by_clause or '' }}){% endif %}`,
  "array_construct(inputs=[], data_type='integer')":
    "[{{ inputs | join(', ') }}]{% if not inputs %}::{{ data_type }}[]{% endif %}",
  'array_append(array, new_element)': 'array_append({{ array }}, {{ new_element }})',
  'array_concat(array_1, array_2)': 'array_cat({{ array_1 }}, {{ array_2 }})',
  'except()': 'except',
  'intersect()': 'intersect',
  // dbt quotes numbers too, so that they can be compared with a column of any type.
  'test_accepted_values(model, column_name, values, quote=true)': `select * from {{ model }}
    where {{ column_name }} not in ({{ values | map('string') | list | literal if quote else values | join(', ') }})`,
  'test_source_freshness(model, loaded_at_field, count, period, filter)': `select max({{ loaded_at_field }}) as last_loaded
    from {{ model }} where {{ filter }} having coalesce(last_loaded::timestamptz < now() - interval ({{ count }}) {{ period }}, true)`,
};

export const dbtMacros = macrosFromTable(MACROS);

export function macrosFromTable(bodies: Record<string, string>): Macro[] {
  return parseMacros({
    file: BUILT_IN_FILE,
    text: Object.entries(bodies)
      .map(([signature, body]) => `{% macro ${signature} %}${body}{% endmacro %}`)
      .join('\n'),
  });
}
