import { join } from 'node:path';
import { writeDays } from '../../../electron/engine/run/generate/files.ts';
import { findGenerator } from '../../../electron/engine/run/generate/generator.ts';
import { loadWorkspace } from '../../../electron/engine/workspace/workspace.ts';
import { event } from './workspace.ts';

/** Values that the two engines' own casts, trims and regular expressions would read differently. */
const ODD_VALUES = [
  ...[
    '2025-03-02',
    '2025-03-02t13:00+01',
    '20250302T063000-0530',
    '2025-03-02T06:30:00-00:30',
    '2025-03-02 14:24:00+0200',
    '2025-03-03T02:00:00,5+14:00',
    '2025-03-02T12:00:00.123456789Z',
    '2025-03-02T12:00:00+23:00',
    '2025-03-02T12:00:00+99:00',
    '2025-03-02T24:00:00Z',
    '2025-03-02T24:00:01Z',
    '2025-03-02T23:59:60Z',
    '2025-03-02T12:00:00Z\n',
    '2025-02-30T12:00:00Z',
    '1500-03-02T12:00:00Z',
    '2999-01-01T00:00:00Z',
    'epoch',
    1740906907,
  ].map((timestamp) => ({ timestamp })),
  ...['1,000', '1_0', 'NaN', ' 10 ', '+1e1', '10.', '.5', '10d', 5e-9, 1e300, 1.005, -1.005, true].map(
    (total) => ({ total }),
  ),
  ...['', ' ', '\u00A0', '\t', null].map((customer_id) => ({ customer_id })),
  ...['', 'NULL', '../a b', null].map((status) => ({ status })),
  ...['3.0', 2.6, 2e9, 3e9].map((quantity) => ({ quantity, total: 30, price: 10 })),
  ...[null, { zip_code: 1970 }].map((shipping_address) => ({ shipping_address, total: 0 })),
  { product_id: null, payment_method: null, customer_email: null },
];

export function oddEvents() {
  return [
    ...ODD_VALUES.map((values, index) => event(`odd-${index}`, '2025-03-02T12:00:00Z', 'shipped', values)),
    '{"order_id": "cut',
  ];
}

/** Adds one day of the generator's events, with many late, repeated and invalid ones. */
export async function generateDay(shop, start: string) {
  const { pipelines } = await loadWorkspace(shop.root);
  const settings = { start, days: 1, volume: 60, duplicates: 0.05, late: 0.1, invalid: 0.05 };
  const generator = await findGenerator(shop.root, pipelines, {}, { settings, params: { customers: 40 } });
  await writeDays(shop.lakehouse, generator, join(shop.root, 'inbox/ecommerce/sample'));
}
