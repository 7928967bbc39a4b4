import { parseMacros } from './macros.ts';

// The built-in tests are macros like a user's own, which can replace them. Each returns the rows that fail.
const SOURCE = `
{% test not_null(model, column_name) %}
select * from {{ model }} where {{ column_name }} is null
{% endtest %}

{% test unique(model, column_name) %}
select {{ column_name }}, count(*) as occurrences from {{ model }}
where {{ column_name }} is not null
group by {{ column_name }} having count(*) > 1
{% endtest %}

{% test unique_combination(model, columns) %}
select {{ columns | join(', ') }}, count(*) as occurrences from {{ model }}
group by {{ columns | join(', ') }} having count(*) > 1
{% endtest %}

{% test accepted_values(model, column_name, values, quote=true) %}
select * from {{ model }}
where {{ column_name }} not in ({{ values | reject('none') | list | literal if quote else values | join(', ') }})
{% endtest %}

{% test accepted_range(model, column_name, min_value=none, max_value=none, inclusive=true) %}
select * from {{ model }} where false
{% if min_value is not none %} or {{ column_name }} {{ '<' if inclusive else '<=' }} {{ min_value }}{% endif %}
{% if max_value is not none %} or {{ column_name }} {{ '>' if inclusive else '>=' }} {{ max_value }}{% endif %}
{% endtest %}

{% test relationships(model, column_name, to, field) %}
with parent as (select {{ field }} as parent_key from {{ to }}),
child as (select {{ column_name }} as missing_key from {{ model }} where {{ column_name }} is not null)
select missing_key from child where not exists (select 1 from parent where parent_key = missing_key)
{% endtest %}

{% test freshness(model, column_name, seconds) %}
{% set on_spark = target.type == 'spark' %}
select newest, age_seconds, coalesce(
  'The newest row is from ' || {{ "date_format(newest, 'yyyy-MM-dd HH:mm')" if on_spark else "strftime(newest, '%Y-%m-%d %H:%M')" }} || ' UTC, ' || round(age_seconds / 3600, 1) || ' hours ago.',
  'No row has a date yet.') as message
from (
  select newest, coalesce({{ 'double(now()) - double(newest)' if on_spark else 'epoch(now()) - epoch(newest)' }}, 'infinity'::double) as age_seconds
  from (select max({{ column_name }})::{{ 'timestamp_ltz' if on_spark else 'timestamptz' }} as newest from {{ model }})
) where age_seconds > {{ seconds }}
{% endtest %}
`;

export const BUILT_IN_FILE = '(built in)';

export const builtInMacros = parseMacros({ file: BUILT_IN_FILE, text: SOURCE });
