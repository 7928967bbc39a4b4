-- The order events that reach the shop's systems on one day, or those of the orders that a paced run starts.
-- Chance comes from MD5 and whole numbers alone, so a seed gives the same bytes on any machine.

{#- 128 repeatable random bits for a purpose and a subject. #}
{%- macro dice(purpose, subject) -%}
  md5_number(concat_ws(':', {{ var('seed') | literal }}, '{{ purpose }}', {{ subject }}))
{%- endmacro %}

{#- One of the dice's six independent throws (0 to 5), as a whole number from 0 to below `sides`. #}
{%- macro roll(bits, throw, sides) -%}
  ((cast(({{ bits }} >> {{ 21 * throw }}) & 2097151 as bigint) * cast({{ sides }} as bigint)) >> 21)
{%- endmacro %}

{%- macro happens(bits, throw, share) -%}
  ({{ roll(bits, throw, 1000000) }} < round({{ share | literal }} * 1000000))
{%- endmacro %}

{#- Repeats each row once for each unit of its weight, so that joining on a fair throw is a weighted choice. #}
{%- macro slots(choices, name) -%}
  (select *, row_number() over (order by {{ name }}) - 1 as slot from {{ choices }}, range(weight))
{%- endmacro %}

{%- set pool = (var('customers') if var('customers') > 0 else 10 * var('volume')) | int %}

with products (product_id, product_name, list_cents, weight) as (
  values
    ('PROD-001', 'Wireless Earbuds', 5999, 15), ('PROD-002', 'Smart Watch', 12050, 10), ('PROD-003', 'Phone Case', 1499, 17),
    ('PROD-004', 'USB-C Cable', 899, 13), ('PROD-005', 'Laptop Stand', 3950, 6), ('PROD-006', 'Mechanical Keyboard', 8900, 6),
    ('PROD-007', 'Wireless Mouse', 2499, 8), ('PROD-008', '4K Monitor', 32900, 2), ('PROD-009', 'Webcam', 5400, 3),
    ('PROD-010', 'Portable Speaker', 4599, 5), ('PROD-011', 'Power Bank', 2999, 6), ('PROD-012', 'Desk Lamp', 3400, 3),
    ('PROD-013', 'E-Reader', 13900, 2), ('PROD-014', 'External SSD', 9999, 3), ('PROD-015', 'Tablet', 44900, 1)
),

payments (payment_method, weight) as (
  values ('credit_card', 38), ('debit_card', 21), ('paypal', 19), ('apple_pay', 12), ('google_pay', 7), ('bank_transfer', 3)
),

places (state, city, zip_code, weight) as (
  values
    ('CA', 'Sacramento', '95814', 15), ('TX', 'Austin', '78701', 11), ('FL', 'Tampa', '33602', 9), ('NY', 'Buffalo', '14202', 8),
    ('PA', 'Pittsburgh', '15222', 5), ('IL', 'Chicago', '60601', 5), ('OH', 'Columbus', '43215', 4), ('GA', 'Atlanta', '30303', 4),
    ('NC', 'Raleigh', '27601', 4), ('MI', 'Detroit', '48226', 4), ('NJ', 'Newark', '07102', 3), ('VA', 'Richmond', '23219', 3),
    ('WA', 'Seattle', '98101', 3), ('AZ', 'Phoenix', '85004', 3), ('MA', 'Salem', '01970', 3), ('TN', 'Nashville', '37203', 2),
    ('IN', 'Fort Wayne', '46802', 2), ('MO', 'St. Louis', '63101', 2), ('MD', 'Baltimore', '21201', 2), ('WI', 'Madison', '53703', 2),
    ('CO', 'Denver', '80202', 2), ('MN', 'Duluth', '55802', 1), ('OR', 'Portland', '97204', 1), ('NV', 'Reno', '89501', 1),
    ('UT', 'Provo', '84601', 1)
),

{% if starts -%}
placed as (
  select 'ORD-' || strftime(starts_at, '%Y%m%d%H%M%S%g') as order_id, number as subject, starts_at as placed_at
  from {{ starts }}
),
{%- else -%}
-- Yesterday's orders are made again, because some of their events arrive today.
days as (
  select cast({{ day | literal }} as date) - cast(back as int) as day
  from range({{ 2 if continues else 1 }}) as earlier (back)
),

-- Demand in millionths of a day's volume: by the hour (UTC, so American evenings come after midnight), by the weekday, and by luck.
demand as (
  select
    day,
    hour,
    [66, 68, 58, 44, 29, 18, 11, 8, 7, 8, 13, 21, 31, 41, 48, 53, 59, 62, 58, 55, 56, 59, 62, 65][hour + 1]
      * [104, 96, 92, 94, 100, 98, 116][isodow(day)]
      * (92 + {{ roll(dice('day', 'day'), 0, 17) }})
      * (80 + {{ roll(dice('hour', 'day, hour'), 0, 41) }}) // 1000 as share
  from days, range(24) as hours (hour)
),

hours as (
  select
    day,
    hour,
    cast(sum(share) over so_far * {{ var('volume') | literal }} // 1000000 as bigint) as last_number,
    cast((sum(share) over so_far - share) * {{ var('volume') | literal }} // 1000000 as bigint) as before
  from demand
  window so_far as (partition by day order by hour)
),

placed as (
  select
    'ORD-' || strftime(day, '%Y%m%d') || lpad(cast(number + 1 as varchar), 7, '0') as order_id,
    order_id as subject,
    day + to_hours(hour) + to_milliseconds(
      ((number - before) * 3600000 + {{ roll(dice('time', 'day, number'), 0, 3600000) }}) // (last_number - before)
    ) as placed_at
  from (select *, unnest(range(before, last_number)) as number from hours)
),
{%- endif %}

thrown as (
  select *, {{ dice('basket', 'subject') }} as basket, {{ dice('progress', 'subject') }} as progress from placed
),

drawn as (
  select
    *,
    -- The product of two throws favours a core of regulars, and the prime scatters their ids.
    {{ roll('basket', 0, pool) }} * {{ roll('basket', 1, 1000000) }} // 1000000 * 2147483647 % {{ pool }} + 1 as customer,
    {{ dice('customer', 'customer') }} as home,
    [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 5][{{ roll('basket', 2, 20) }} + 1] as quantity,
    [0, 0, 0, 0, 0, 0, 5, 10, 10, 20][{{ roll('basket', 3, 10) }} + 1] as discount,
    {{ roll('basket', 4, 100) }} as product_slot,
    {{ roll('basket', 5, 100) }} as payment_slot,
    {{ roll('home', 0, 100) }} as place_slot,
    {{ roll('home', 1, 2400) }} + 1 || ' '
      || ['Elm St', 'Oak Ave', 'Main St', 'Lake Rd', 'Mill Ln', 'Park Ave', 'Hill St', 'Bay Dr'][{{ roll('home', 2, 8) }} + 1] as street,
    case
      {%- for step in [1, 2, 3] %}
      when {{ happens('progress', step - 1, var('cancel_share')) }} then {{ step }}
      {%- endfor %}
    end as cancelled_at_step,
    {%- for step in [1, 2, 3] %}
    10000 + {{ roll('progress', step + 2, 50001) }} as wait_{{ step }}{{ ',' if not loop.last }}
    {%- endfor %}
  from thrown
),

steps as (
  select
    * exclude (basket, progress, home),
    placed_at + to_milliseconds(
      case step when 0 then 0 when 1 then wait_1 when 2 then wait_1 + wait_2 else wait_1 + wait_2 + wait_3 end
    ) as happened_at,
    {{ dice('event', 'subject, step') }} as fate
  from drawn, range(4) as each_step (step)
  where step <= coalesce(cancelled_at_step, 3)
),

-- A late event is up to 20 hours behind, or 5 minutes in a paced run, so that it comes while the run lasts.
delivered as (
  select
    *,
    happened_at + to_seconds(
      case when {{ happens('fate', 0, var('late')) }} then 60 + {{ roll('fate', 1, 240 if starts else 71940) }} else 0 end
        + copy * (1 + {{ roll('fate', 1, 30) }})
    ) as _arrives_at,
    case when {{ happens('fate', 2, var('invalid')) }} then
      ['no_order', 'no_customer', 'zero_total', 'bad_time', 'wrong_total', 'odd_status'][{{ roll('fate', 3, 6) }} + 1]
    end as fault
  from (select *, unnest(if({{ happens('fate', 4, var('duplicates')) }}, [0, 1], [0])) as copy from steps)
  {%- if not starts %}
  where cast(_arrives_at as date) = cast({{ day | literal }} as date)
  {%- endif %}
)

select
  _arrives_at,
  if(fault = 'no_order', null, order_id) as order_id,
  if(fault = 'bad_time', 'not-a-time', strftime(happened_at, '%Y-%m-%dT%H:%M:%S.%fZ')) as "timestamp",
  product_id,
  product_name,
  quantity,
  (list_cents * (100 - discount) // 100) / 100 as price,
  if(fault = 'zero_total', 0, round(100 * price) * quantity + if(fault = 'wrong_total', 1000, 0)) / 100 as total,
  if(fault = 'no_customer', null, 'CUST-' || printf('%06d', customer)) as customer_id,
  'c' || customer || '@example.org' as customer_email,
  payment_method,
  { 'street': street, 'city': city, 'state': state, 'zip_code': zip_code, 'country': 'USA' } as shipping_address,
  case
    when fault = 'odd_status' then 'unknown'
    when step = cancelled_at_step then 'cancelled'
    else ['pending', 'confirmed', 'processing', 'shipped'][step + 1]
  end as status,
  case when status = 'cancelled' then
    [
      'payment_failed', 'customer_changed_mind',
      'out_of_stock', 'fraud_suspected',
      'address_undeliverable', 'damaged_in_warehouse'
    ][2 * step - {{ roll('fate', 5, 2) }}]
  end as cancellation_reason
from delivered
join {{ slots('products', 'product_id') }} as product on product.slot = product_slot
join {{ slots('payments', 'payment_method') }} as payment on payment.slot = payment_slot
join {{ slots('places', 'state') }} as place on place.slot = place_slot
