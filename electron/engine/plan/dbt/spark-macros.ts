import { macrosFromTable } from './built-in-macros.ts';

// dbt's macros whose DuckDB SQL is not Spark's, written to give the same values there.
export const sparkMacros = macrosFromTable({
  'dateadd(datepart, interval, from_date_or_timestamp)':
    'timestampadd({{ datepart }}, cast({{ interval }} as bigint), cast({{ from_date_or_timestamp }} as timestamp))',
  // Spark counts whole periods, and dbt the boundaries crossed.
  'datediff(first_date, second_date, datepart)': `{% if datepart == 'week' -%}
    (datediff({{ second_date }}, {{ first_date }}) div 7 + cast({{ first_date }} <= {{ second_date }} as int)
      - cast(dayofweek({{ first_date }}) <= dayofweek({{ second_date }}) as int))
    {%- else %}timestampdiff({{ datepart }}, date_trunc('{{ datepart }}', {{ first_date }}), date_trunc('{{ datepart }}', {{ second_date }})){% endif %}`,
  'date_trunc(datepart, date)': "cast(date_trunc('{{ datepart }}', {{ date }}) as timestamp)",
  'last_day(date, datepart)':
    "date_sub(cast(timestampadd({{ datepart }}, 1, date_trunc('{{ datepart }}', {{ date }})) as date), 1)",
  'date_spine(datepart, start_date, end_date)': `select {{ dbt.dateadd(datepart, 'step', start_date) }} as date_{{ datepart }}
    from (select explode(sequence(0, steps)) as step, steps from (select {{ dbt.datediff(start_date, end_date, datepart) }} as steps))
    where step < steps and {{ dbt.dateadd(datepart, 'step', start_date) }} <= {{ end_date }}`,
  'generate_series(upper_bound)': 'select id as generated_number from range(1, ({{ upper_bound }}) + 1)',
  'type_string()': 'string',
  'cast_bool_to_text(field)': 'cast({{ field }} as string)',
  'hash(field)': 'md5(cast({{ field }} as string))',
  // Past the last part Spark gives an empty string, and DuckDB NULL.
  'split_part(string_text, delimiter_text, part_number)': `case when abs({{ part_number }})
    <= 1 + (length({{ string_text }}) - length(replace({{ string_text }}, {{ delimiter_text }}, ''))) / length({{ delimiter_text }})
    then split_part({{ string_text }}, {{ delimiter_text }}, {{ part_number }}) end`,
  'string_literal(value)': String.raw`'{{ value | replace('\\', '\\\\') }}'`,
  'any_value(expression)': 'any_value({{ expression }})',
  'listagg(measure, delimiter_text="\',\'", order_by_clause=none, limit_num=none)': `
    {%- set order = ' within group (' ~ order_by_clause ~ ')' if order_by_clause else '' %}{% if limit_num -%}
    replace(substring_index(listagg({{ measure }}, chr(0)){{ order }}, chr(0), {{ limit_num }}), chr(0), {{ delimiter_text }})
    {%- else %}listagg({{ measure }}, {{ delimiter_text }}){{ order }}{% endif %}`,
  "array_construct(inputs=[], data_type='integer')":
    "array({{ inputs | join(', ') }}){% if not inputs %}::array<{{ data_type }}>{% endif %}",
  'array_concat(array_1, array_2)': 'concat({{ array_1 }}, {{ array_2 }})',
  'test_source_freshness(model, loaded_at_field, count, period, filter)': `select * from (
    select max({{ loaded_at_field }}) as last_loaded from {{ model }} where {{ filter }})
    where coalesce(last_loaded::timestamp_ltz < timestampadd({{ period }}, -({{ count }}), now()), true)`,
});
