-- A year of a made-up coin, in the shape of a market_chart reply.
{{ sample_market_chart('birchcoin', 2300, 120000000, 1.35) }}
