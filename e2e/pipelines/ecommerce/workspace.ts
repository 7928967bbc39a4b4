import { expect } from 'vitest';
import { bundledWorkspace } from '../bundled.ts';
import { referenceGold } from './reference-gold.ts';

const sorted = (rows) => rows.map((row) => JSON.stringify(row)).toSorted();

/** A valid event, but for the values given. */
export function event(order, timestamp, status, values = {}) {
  return {
    order_id: order,
    timestamp,
    product_id: 'P1',
    product_name: 'Lamp',
    quantity: 1,
    price: values.total ?? 10,
    total: 10,
    customer_id: 'C1',
    customer_email: 'c1@example.org',
    payment_method: 'paypal',
    shipping_address: { street: '2 Oak Rd', city: 'Lowell', state: 'MA', zip_code: '01852', country: 'USA' },
    status,
    ...values,
  };
}

/** An e-commerce workspace with an empty inbox, for the current test. */
export async function openShop() {
  const workspace = await bundledWorkspace(['ecommerce']);
  const arrived = [];
  return {
    ...workspace,
    /** Writes one file, named to sort after those before it. A string is written as it is. */
    drop(lines) {
      const name = `inbox/ecommerce/${String(arrived.length).padStart(6, '0')}.jsonl`;
      const text = lines
        .map((line) => `${typeof line === 'string' ? line : JSON.stringify(line)}\n`)
        .join('');
      if (lines.length > 0) workspace.write({ [name]: text });
      arrived.push(...lines);
    },
    async build(request = {}) {
      const run = await workspace.run(request);
      expect(run.steps.filter(({ status }) => status !== 'built' && status !== 'unchanged')).toEqual([]);
      return run;
    },
    /** Compares the names, order and values of every gold table's columns with the reference. */
    async expectGold() {
      for (const [name, expected] of Object.entries(referenceGold(arrived))) {
        expect(sorted(await workspace.rows(`from gold.${name}`)), name).toEqual(sorted(expected));
      }
    },
    async silver() {
      const tables = ['ecommerce_sales', 'ecommerce_sales_rejected', 'ecommerce_sales_duplicates', 'orders'];
      const found = {};
      for (const name of tables) found[name] = sorted(await workspace.rows(`from silver.${name}`));
      return found;
    },
  };
}
