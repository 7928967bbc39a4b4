version: 2

# Tests run at every micro-batch. Those on the ticks are ones that a file's statistics can answer.
models:
  - name: crypto_prices
    description: One price for each coin and moment. The latest call wins, then the newest load.
    columns:
      - name: symbol
        description: CoinGecko's id for the coin.
      - name: last_updated
        description: The price's own time, or else the call's; UTC.
        data_tests: [not_null]
      - name: price_usd
        description: Price, US dollars.
        data_tests: [{ accepted_range: { min_value: 0, inclusive: false } }]
      - name: market_cap
        description: Market capitalisation, US dollars.
      - name: volume_24h
        description: Traded in the 24 hours before, US dollars. Never sum it.
      - name: percent_change_24h
        description: Change over the 24 hours before, in percent.
      - name: api_call_timestamp
        description: When the producer asked for the price, UTC.
      - name: is_sample
        description: Whether the message is made up.
      - name: _source_file
        description: The file under inbox/crypto-ticks, the reply under http/, or the partition under kafka/.
      - name: _source_row
        description: Position of the message there, from 1.
      - name: _loaded_at
        description: When bronze loaded the message, UTC.
      - name: date
        description: Date, UTC.

  - name: crypto_prices_rejected
    description: Each message, or coin of a message, that cannot be used.
    columns:
      - name: reject_reason
        description: The first check that failed.
      - name: symbol
        description: The coin; null when the whole message is unusable.
      - name: raw_payload
        description: The whole message, as it was sent.
      - name: ingestion_timestamp
        description: When bronze loaded the message, UTC.
      - name: ingestion_date
        description: The date of that load.
      - name: kafka_partition
        description: The partition, if it came from the topic.
      - name: kafka_offset
        description: The offset in that partition.
      - name: is_sample
        description: Whether the message is made up.
      - name: _source_file
        description: The file under inbox/crypto-ticks, the reply under http/, or the partition under kafka/.
      - name: _source_row
        description: Position of the message there, from 1.
      - name: _loaded_at
        description: When bronze loaded the message, UTC.
