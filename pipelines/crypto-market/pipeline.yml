description: Daily coin prices from CoinGecko, set against the Fear & Greed index.

# Iceberg readers can open these tables too, with no copy.
iceberg: true

params:
  live:
    default: false
    description: Whether a run also fetches from the two services.
  coins:
    default: [bitcoin, ethereum, solana]
    description: The CoinGecko ids to fetch. Saved replies load whatever their coin.
  days:
    default: 90
    description: How many days of history to fetch. CoinGecko's free plan gives up to 365.
  coingecko_url:
    default: https://api.coingecko.com/api/v3
    description: On a paid plan, https://pro-api.coingecko.com/api/v3.
  fear_greed_url:
    default: https://api.alternative.me
    description: The address of the index, with or without its closing /fng/.

sources:
  historical_prices:
    description: CoinGecko market_chart replies, each as it came. The file's name is the coin's id.
    keep: record
    files: { path: ['market_chart/**', 'sample/market_chart/**'] }
    http:
      enabled: "{{ var('live') }}"
      for_each: "{{ var('coins') }}"
      url: "{{ var('coingecko_url').rstrip('/') }}/coins/{{ item }}/market_chart"
      query: { vs_currency: usd, days: "{{ var('days') }}", interval: daily }
      headers:
        x-cg-demo-api-key: "{{ env_var('COINGECKO_API_KEY', '') }}"
        x-cg-pro-api-key: "{{ env_var('COINGECKO_PRO_API_KEY', '') }}"
      name: 'market_chart/{{ item }}.json'
      rate_limit: 30/m

  fear_greed:
    description: Fear & Greed replies, or the items of their data lists, each as it came.
    keep: record
    files: { path: ['fear_greed/**', 'sample/fear_greed/**'] }
    http:
      enabled: "{{ var('live') }}"
      url: "{{ var('fear_greed_url').rstrip('/') }}{{ '/' if var('fear_greed_url').rstrip('/').endswith('/fng') else '/fng/' }}"
      query: { limit: "{{ var('days') }}" }
      name: fear_greed/latest.json

# Each fetch covers the last `days` days, so a missed run needs no catching up.
schedules:
  daily: { cron: '0 6 * * *', timezone: UTC, missed: skip }
retries: { count: 2, delay: 5m }
step_timeout: 1h
