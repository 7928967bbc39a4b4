{# Reading messages. What cannot be read gets a reason, and never stops the stream. #}

{# A row for each coin of each message that is new to the model, or one row for a message that has no coins. #}
{% macro new_entries() -%}
  {%- set numbers = ['usd', 'usd_market_cap', 'usd_24h_vol', 'usd_24h_change', 'last_updated_at'] -%}
  with messages as (
    select *, {{ json_fields('raw_payload', ['data', 'error', 'api_call_timestamp']) }} as message
    from {{ changes(source('bronze', 'crypto_ticks_raw')) }}
    where _change_type = 'insert' and not (is_sample and {{ has_real_messages() }})
  ),

  coins as (
    select *, {{ iso_time('message.api_call_timestamp') }} as called_at, {{ each_json_member('message.data') }} as coin
    from messages
  ),

  quotes as (
    select *, {{ json_fields('coin.value', numbers) }} as quote from coins
  ),

  typed as (
    select
      *,
      {%- for name in numbers %}
      {{ to_number('quote.' ~ name) }} as {{ name }}{{ ',' if not loop.last }}
      {%- endfor %}
    from quotes
  ),

  timed as (
    select
      *,
      case
        when quote.last_updated_at is null then called_at
        -- A time in milliseconds falls outside.
        when last_updated_at > 0 and last_updated_at < 1e11 then {{ from_epoch_seconds('last_updated_at') }}
      end as last_updated
    from typed
  )

  select
    coin.key as symbol,
    last_updated,
    usd as price_usd,
    usd_market_cap as market_cap,
    usd_24h_vol as volume_24h,
    usd_24h_change as percent_change_24h,
    called_at as api_call_timestamp,
    case
      when not {{ is_json_object('raw_payload') }} then 'not_a_json_object'
      when coin.key is null and message.error is not null then 'error_message'
      when coin.key is null then 'no_coins'
      when {{ trimmed('coin.key') }} = '' then 'missing_symbol'
      when quote.usd is null then 'missing_price'
      -- The square of an absurd price would overflow the deviation in gold.
      when usd is null or usd <= 0 or usd >= 1e15 then 'invalid_price'
      {%- for name in ['usd_market_cap', 'usd_24h_vol', 'usd_24h_change'] %}
      when {{ name }} is null and quote.{{ name }} is not null then 'invalid_number'
      {%- endfor %}
      when quote.last_updated_at is null and message.api_call_timestamp is null then 'missing_time'
      when last_updated is null then 'invalid_time'
      when last_updated > _loaded_at + interval 1 day then 'future_time'
    end as reject_reason,
    raw_payload, kafka_partition, kafka_offset, is_sample, _source_file, _source_row, _loaded_at
  from timed
{%- endmacro %}

{# Null unless the text is a finite number. A cast alone would take NaN. #}
{% macro to_number(text) -%}
  case when abs({{ try_double(text) }}) < 1e300 then {{ try_double(text) }} end
{%- endmacro %}

{# Made-up messages count only until a real one arrives, so the two never meet. #}
{% macro has_real_messages() -%}
  exists (select 1 from {{ source('bronze', 'crypto_ticks_raw') }} as loaded where not loaded.is_sample)
{%- endmacro %}

{# The keys of the model's made-up rows, once they must go. #}
{% macro superseded_sample(key) -%}
  select {{ key }} from {{ this }} where is_sample and {{ has_real_messages() }}
{%- endmacro %}
