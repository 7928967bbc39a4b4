/** A SELECT of five columns of the usual kinds, in no order but the first two's. */
export function largeTable(rows: number): string {
  return `SELECT range AS id, TIMESTAMP '2020-01-01' + to_seconds(range) AS seen_at,
  'customer ' || hash(range) % 100000 AS customer, (hash(range + 1) % 100000 / 100)::DECIMAL(9, 2) AS amount,
  (hash(range + 2) % 50)::INTEGER AS region
FROM range(${rows})`;
}
