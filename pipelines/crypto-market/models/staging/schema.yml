version: 2

models:
  - name: price_points
    description: Every price in every reply, usable or not.
    columns:
      - name: coin_id
        description: CoinGecko's id for the coin, from the file's name.
      - name: price_date
        description: Date, UTC.
      - name: point_at
        description: Time of the point, UTC.
      - name: price_usd
        description: Price, US dollars.
      - name: market_cap_usd
        description: Market capitalisation, US dollars; null unless above 0.
      - name: volume_24h_usd
        description: Traded in the 24 hours before, US dollars; null unless above 0.
      - name: reject_reason
        description: Why it is kept out of silver; null if it is not.
      - name: _source_file
        description: The file under inbox/crypto-market, or the live reply under http/.
      - name: _source_row
        description: Position of the record in its file, from 1.
      - name: _loaded_at
        description: When the file or reply was loaded.

  - name: fear_greed_readings
    description: Every Fear & Greed reading in every reply, usable or not.
    columns:
      - name: index_date
        description: Date, UTC.
      - name: reading_at
        description: Time of the reading, UTC.
      - name: fear_greed_value
        description: The index, from 0 (fear) to 100 (greed).
      - name: classification
        description: The service's own label for the value.
      - name: reject_reason
        description: Why it is kept out of silver; null if it is not.
      - name: _source_file
        description: The file under inbox/crypto-market, or the live reply under http/.
      - name: _source_row
        description: Position of the record in its file, from 1.
      - name: _loaded_at
        description: When the file or reply was loaded.

  - name: stg_prices
    description: The columns of daily_prices, and the change from one row to the next.
    columns:
      - name: prev_day_price
        description: The price in the coin's previous row, which is older than a day if days are missing.
      - name: price_change_pct_1d
        description: Change from the coin's previous row, %, to 4 decimals.

  - name: stg_fear_greed
    description: The columns of fear_greed, and the label as a score.
    columns:
      - name: sentiment_score
        description: The label as a number, from Extreme Fear (1) to Extreme Greed (5).
