-- A year of a made-up coin, in the shape of a market_chart reply.
{{ sample_market_chart('aldercoin', 41000, 19000000, 1) }}
