description: Live coin prices, from a Kafka topic or by polling CoinGecko, summed up by the hour and the day.

# Iceberg readers can open these tables too, with no copy.
iceberg: true

params:
  kafka_brokers:
    default: ''
    description: Brokers as host:port, with commas between. Empty, the connection kafka in tarn.yml decides.
  live:
    default: false
    description: Whether CoinGecko is polled.
  coins:
    default: [bitcoin, ethereum, solana]
    description: The CoinGecko ids to poll. Messages load whatever their coins.
  coingecko_url:
    default: https://api.coingecko.com/api/v3
    description: On a paid plan, https://pro-api.coingecko.com/api/v3.

sources:
  crypto_ticks_raw:
    description: Every message as it was sent, even if broken. One message has the prices of all coins.
    keep: raw
    files: {}
    kafka:
      topic: crypto.prices.raw
      connection: kafka
      brokers: "{{ var('kafka_brokers') }}"
    http:
      enabled: "{{ var('live') }}"
      url: "{{ var('coingecko_url').rstrip('/') }}/simple/price"
      query:
        ids: "{{ var('coins') }}"
        vs_currencies: usd
        include_market_cap: true
        include_24hr_vol: true
        include_24hr_change: true
        include_last_updated_at: true
      headers:
        x-cg-demo-api-key: "{{ env_var('COINGECKO_API_KEY', '') }}"
        x-cg-pro-api-key: "{{ env_var('COINGECKO_PRO_API_KEY', '') }}"
      name: simple_price.json
      wrap:
        status: success
        data: $reply
        api_call_timestamp: $requested_at
        ingestion_timestamp: $received_at
        source_system: tarn
    stream: { interval: 30s, generator: ticks, generator_interval: 3s }
    add_columns:
      ingestion_timestamp: _loaded_at
      ingestion_date: cast(_loaded_at as date)
      kafka_partition: _kafka_partition
      kafka_offset: _kafka_offset
      is_sample: _source_file like 'sample/%'
    partition_by: [ingestion_date]
