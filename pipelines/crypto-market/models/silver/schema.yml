version: 2

models:
  - name: daily_prices
    description: One price for each coin and date. The newest load wins, then the latest point.
    data_tests:
      - unique_combination: { columns: [coin_id, price_date] }
    columns:
      - name: coin_id
        description: CoinGecko's id for the coin, from the file's name.
        data_tests: [not_null]
      - name: price_date
        description: Date, UTC.
        data_tests: [not_null]
      - name: price_usd
        description: Price, US dollars.
        data_tests:
          - not_null
          - accepted_range: { min_value: 0, inclusive: false }
      - name: market_cap_usd
        description: Market capitalisation, US dollars; null unless above 0.
      - name: volume_24h_usd
        description: Traded in the 24 hours before, US dollars; null unless above 0.
      - name: _source_file
        description: The file under inbox/crypto-market, or the live reply under http/.
      - name: _processed_at
        description: When the row was last written.

  - name: fear_greed
    description: One reading for each date. The newest load wins.
    columns:
      - name: index_date
        description: Date, UTC.
        data_tests: [not_null, unique]
      - name: fear_greed_value
        description: The index, from 0 (fear) to 100 (greed).
        data_tests:
          - not_null
          - accepted_range: { min_value: 0, max_value: 100 }
      - name: classification
        description: The service's own label for the value.
        data_tests:
          - accepted_values:
              { values: [Extreme Fear, Fear, Neutral, Greed, Extreme Greed], config: { severity: warn } }
      - name: _source_file
        description: The file under inbox/crypto-market, or the live reply under http/.
      - name: _processed_at
        description: When the row was last written.
