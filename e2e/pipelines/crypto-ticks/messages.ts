/** A Saturday, at 23:00. */
const T = Date.UTC(2024, 5, 1, 23) / 1000;

export const message = (data, call: string | null = '2024-06-02T01:00:00.250000') =>
  JSON.stringify({ status: 'success', data, api_call_timestamp: call });
export const quote = (usd, seconds, rest = {}) => ({ usd, last_updated_at: T + seconds, ...rest });

export const FIRST = [
  message({ bitcoin: quote(100, 600, { usd_24h_vol: 7, usd_market_cap: 5e12 }), dust: quote(1.5e-9, 0) }),
  message({
    bitcoin: quote(104, 1200, { usd_24h_vol: 9, usd_24h_change: -0.5 }),
    ether: quote('20.5', 1200),
  }),
  message({ bitcoin: quote(98, 3600), ether: { usd: 21, last_updated_at: null } }),
  message({ ether: { usd: 22 } }, '2024-06-02T05:30:00+02:00'),
  '{"status":"error","error":"timeout","api_call_timestamp":"2024-06-02T01:00:00"}',
  '{"status":"success","data":{"bitcoin":{"usd":1',
  'not json',
  '[1, 2]',
  message({}),
  message([1]),
  message({ a: {}, b: null, c: quote(0, 1), d: quote(-1, 1), e: quote('NaN', 1), f: quote('1_0', 1) }),
  message({
    g: quote(true, 1),
    h: quote(1e200, 1),
    ' ': quote(1, 1),
    i: quote(1, 1, { usd_24h_vol: 'many' }),
  }),
  message({ j: { usd: 1, last_updated_at: T * 1000 }, k: quote(1, 9e9), 'it\'s.a "$coin"': quote(3, 5) }),
  message({ l: { usd: 1 } }, 'infinity'),
  message({ m: { usd: 1 } }, null),
];

export const LATER = [
  FIRST[0],
  // A new open, the same tick from an older call and from a newer one, and a last tick without a volume.
  message({ bitcoin: quote(90, 30) }),
  message({ bitcoin: quote(1, 1200) }, '2024-06-01T23:20:00'),
  message({ bitcoin: quote(97, 3600), ether: quote(0, 3600) }, '2024-06-02T02:00:00'),
  message({ bitcoin: quote(101, 3599) }),
  message({ bitcoin: quote(102, 3599) }),
  'not json',
];
