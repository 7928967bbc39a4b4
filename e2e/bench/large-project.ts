const SUBJECTS = 200;

const MACROS = `{% macro to_money(cents) %}cast({{ cents }} / 100.0 as decimal(18, 2)){% endmacro %}
{% macro share(part, whole) %}round(100.0 * {{ part }} / nullif({{ whole }}, 0), 2){% endmacro %}
`;

const COLUMNS = ['id', 'customer_id', 'status', 'cents', 'placed_at'];

/** Five models a subject, from staging to marts, with joins between subjects. */
function modelsOf(subject: number) {
  const neighbour = (subject * 7 + 1) % SUBJECTS;
  return {
    [`staging/stg_${subject}`]: `{{ config(materialized='view') }}
select id, customer_id, lower(trim(status)) as status, {{ to_money('cents') }} as amount,
  cast(placed_at as timestamp) as placed_at
from {{ source('bronze', 'raw_${subject}') }}
where id is not null`,
    [`silver/events_${subject}`]: `{{ config(materialized='incremental', unique_key='id') }}
with ranked as (
  select *, row_number() over (partition by id order by placed_at desc) as recency
  from {{ ref('stg_${subject}') }}
  {% if is_incremental() %}where placed_at > (select max(placed_at) from {{ this }}){% endif %}
)
select id, customer_id, status, amount, placed_at from ranked where recency = 1`,
    [`silver/joined_${subject}`]: `{{ config(materialized='table') }}
with related as (
  select customer_id, sum(amount) as related_amount from {{ ref('events_${neighbour}') }} group by customer_id
)
select own.*, coalesce(related_amount, 0) as related_amount
from {{ ref('events_${subject}') }} as own
left join related using (customer_id)`,
    [`gold/daily_${subject}`]: `{{ config(materialized='table') }}
select cast(placed_at as date) as id,
  {% for status in ['placed', 'paid', 'shipped', 'returned'] %}
  sum(case when status = '{{ status }}' then amount else 0 end) as {{ status }}_amount,
  {% endfor %}
  count(*) as events
from {{ ref('joined_${subject}') }}
where placed_at >= '{{ var('since', '2020-01-01') }}'
group by 1`,
    [`gold/customers_${subject}`]: `{{ config(materialized='table') }}
select customer_id as id, sum(amount) as amount,
  {{ share('sum(amount)', 'sum(amount + related_amount)') }} as own_share
from {{ ref('joined_${subject}') }}
group by customer_id`,
  };
}

function propertiesOf(paths: string[]) {
  const models = paths.map((path) => ({
    name: path.split('/')[1],
    description: `The rows of ${path}.`,
    columns: [
      { name: 'id', description: 'The key.', data_tests: path.startsWith('gold/') ? ['unique'] : [] },
    ],
  }));
  return JSON.stringify({ version: 2, models }, null, 2);
}

/** 1,000 models and 400 tests over 200 sources, in files that Tarn and dbt both read as they are. */
export function largeProject() {
  const files: Record<string, string> = { 'macros/amounts.sql': MACROS };
  const sources = Array.from({ length: SUBJECTS }, (_, subject) => {
    const models = modelsOf(subject);
    for (const [path, sql] of Object.entries(models)) files[`models/${path}.sql`] = sql;
    files[`models/subject_${subject}.yml`] = propertiesOf(Object.keys(models));
    return { name: `raw_${subject}`, columns: COLUMNS.map((name) => ({ name })) };
  });
  return { files, sources };
}
