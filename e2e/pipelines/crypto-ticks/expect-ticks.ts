import { expectRows } from '../rows.ts';
import { referenceTicks } from './reference.ts';

const TIMES = ['last_updated', 'minute_start', 'hour'];

/** Compares every row of every table with what these lines should give. */
export async function expectTicks({ rows }, lines: string[], { skip = '' } = {}) {
  for (const [table, expected] of Object.entries(referenceTicks(lines))) {
    if (table === skip) continue;
    const actual = await rows(`from ${table}`);
    for (const row of actual) {
      for (const name of TIMES) if (typeof row[name] === 'string') row[name] = Date.parse(`${row[name]}Z`);
    }
    // The first columns of each table hold its key.
    const names = Object.keys(expected[0]).slice(0, table.endsWith('fact_crypto_prices') ? 4 : 3);
    const key = (row) => JSON.stringify(names.map((name) => row[name]));
    const sorted = (all) => all.toSorted((a, b) => key(a).localeCompare(key(b)));
    expectRows(sorted(actual), sorted(expected));
  }
}
