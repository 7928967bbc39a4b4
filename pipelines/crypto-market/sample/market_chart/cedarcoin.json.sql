-- A year of a made-up coin, in the shape of a market_chart reply.
{{ sample_market_chart('cedarcoin', 96, 450000000, 1.8) }}
