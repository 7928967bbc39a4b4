import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { stepOf } from '#support/workspace';
import { createWorkspace } from '../../../electron/engine/run/sample/create-workspace.ts';
import { event, openShop } from './workspace.ts';

const TIMEOUT = 180_000;

test(
  'an empty inbox builds, and corrections then touch only their own orders and dates',
  { timeout: TIMEOUT },
  async () => {
    const shop = await openShop();
    await shop.build();
    await shop.expectGold();

    shop.drop([
      // The mean of these two is 1.005, which a double holds as 1.00499...
      event('half-1', '2025-03-01T10:00:00Z', 'shipped', { total: 1, customer_id: 'half' }),
      event('half-2', '2025-03-01T10:30:00Z', 'shipped', { total: 1.01, customer_id: 'half' }),
      event('moves', '2025-03-04T00:00:30Z', 'shipped', { total: 500, customer_id: 'edge' }),
      event('spoilt', '2025-03-06T12:00:00Z', 'shipped'),
      event('mended', '2025-03-08T12:00:00Z', 'shipped', { total: 99, price: 100, customer_id: 7 }),
      event('returned', '2025-03-10T12:00:00Z', 'shipped'),
    ]);
    await shop.build();
    await shop.expectGold();

    shop.drop([
      event('moves', '2025-03-03T23:59:00Z', 'pending', { total: 500, customer_id: 'edge' }),
      event('spoilt', '2025-03-06T14:00:00+02:00', 'shipped', { price: 11 }),
      event('mended', '2025-03-08 12:00:00.000', 'shipped', { total: '100.00', customer_id: 7 }),
      event('returned', '2025-03-11T12:00:00Z', 'cancelled', { cancellation_reason: 'damaged' }),
    ]);
    await shop.build({ select: ['bronze'] });
    const silver = await shop.build({ select: ['silver'] });
    const gold = await shop.build({ select: ['gold'] });
    await shop.expectGold();
    expect(stepOf(silver, 'silver.ecommerce_sales').rows).toBe(4);
    expect(stepOf(silver, 'silver.orders').rows).toBe(3);
    expect(stepOf(gold, 'gold.conversion_metrics').rows).toBe(3);
    expect(
      await shop.rows('select date, avg_order_value from gold.daily_revenue_by_product order by date'),
    ).toEqual([
      { date: '2025-03-01', avg_order_value: 1.01 },
      { date: '2025-03-04', avg_order_value: 500 },
      { date: '2025-03-08', avg_order_value: 100 },
    ]);
    expect(
      await shop.rows(`select created_date, processing_minutes from silver.orders where order_id = 'moves'`),
    ).toEqual([{ created_date: '2025-03-03', processing_minutes: 1.5 }]);

    const queries = readdirSync(join(shop.root, 'queries'));
    expect(queries).toHaveLength(6);
    for (const name of queries) {
      const rows = await shop.rows(readFileSync(join(shop.root, 'queries', name), 'utf8'));
      expect(rows.length, name).toBeGreaterThan(0);
      if (/reconcile|spot/.test(name)) expect(rows, name).toMatchObject(rows.map(() => ({ difference: 0 })));
    }

    const model = 'pipelines/ecommerce/models/gold/payment_preferences.sql';
    shop.write({ [model]: 'select 602.00 as total_revenue_by_method' });
    const short = stepOf(await shop.run({ select: ['payment_preferences'] }), 'gold.payment_preferences');
    expect(short.status).toBe('failed');
    expect(JSON.stringify(short.tests)).toContain('Shipped revenue is 602.01 in silver.orders');
  },
);

test(
  'silver reads each value exactly or says why it cannot, and holds back a load that loses a row',
  { timeout: TIMEOUT },
  async () => {
    const noon = '2025-03-02T12:00:00Z';
    const inMinutes = (minutes: number) => new Date(Date.now() + minutes * 60_000).toISOString();
    const atNoon = { time: '2025-03-02 12:00:00', verdict: null };
    const cases = [
      ...[
        '2025-03-02T12:00',
        '2025-03-02t13:00+01',
        '20250302T063000-0530',
        '2025-03-03T02:00:00,0+14:00',
      ].map((timestamp) => [{ timestamp }, atNoon]),
      [{ timestamp: '2025-03-02' }, { time: '2025-03-02 00:00:00' }],
      ...[
        'infinity',
        'epoch',
        '03/02/2025',
        '2025-02-30T12:00:00Z',
        '2025-03-02T12:00:00+99:00',
        '0001-01-01T00:00:00+01:00',
      ].map((timestamp) => [{ timestamp }, { verdict: 'invalid_timestamp' }]),
      [{ timestamp: inMinutes(4) }, { verdict: null }],
      [{ timestamp: inMinutes(10) }, { verdict: 'future_timestamp' }],
      ...['1,000', '1_0', 'NaN', 5e-9, 1e300, { amount: 10 }].map((total) => [
        { total },
        { verdict: 'missing_or_zero_total' },
      ]),
      [{ order_id: '', customer_id: null, total: 0, timestamp: 'x' }, { verdict: 'missing_order_id' }],
      [{ total: 10.01, price: 10 }, { verdict: null }],
      [{ total: 10.011, price: 10 }, { verdict: 'total_mismatch' }],
      [{ total: 999999999999, quantity: 2000000000 }, { verdict: 'total_mismatch' }],
      [{ total: 1.005 }, { total: 1.01, is_rounded: true, verdict: null }],
      [
        { total: 19.99 * 3, price: 19.99, quantity: '3.0' },
        { total: 59.97, is_rounded: false, verdict: null },
      ],
      [
        { total: 30, price: 10, quantity: 2.6 },
        { quantity: null, verdict: 'invalid_price_or_quantity' },
      ],
      ...['NULL', '../a b', 404].map((status) => [
        { status },
        { status: String(status), verdict: 'unknown_status' },
      ]),
      [{ customer_id: 17 }, { customer_id: '17', shipping_zip_code: '01852' }],
      [{ _change_type: 'delete' }, { verdict: null }],
      [{ shipping_address: { zip_code: 1970 } }, { shipping_zip_code: '1970', shipping_city: null }],
      [{ shipping_address: 'at the door' }, { shipping_street: null, verdict: null }],
    ];
    const shop = await openShop();
    shop.drop(cases.map(([values], index) => event(index, noon, 'pending', values)));
    const run = await shop.build({ select: ['+silver.ecommerce_sales'] });
    expect(
      await shop.rows(`
      select * exclude (timestamp), timestamp::varchar as time, quality_issue as verdict from silver.ecommerce_sales
      union all by name select _source_row, reject_reason as verdict from silver.ecommerce_sales_rejected
      order by _source_row`),
    ).toMatchObject(cases.map(([, expected]) => expected));
    expect(JSON.stringify(stepOf(run, 'silver.ecommerce_sales').tests)).toContain('rounded to the cent: 2.');

    const model = 'pipelines/ecommerce/models/silver/ecommerce_sales.sql';
    shop.write({ [model]: `${readFileSync(join(shop.root, model), 'utf8')} where order_id <> '1'` });
    const lossy = stepOf(await shop.run({ select: ['silver.ecommerce_sales'] }), 'silver.ecommerce_sales');
    expect(lossy.status).toBe('failed');
    expect(JSON.stringify(lossy.tests)).toContain(
      `${cases.length} rows in bronze, but ${cases.length - 1} in silver`,
    );
  },
);

test('init does not overwrite a saved query', async () => {
  const root = tempDirectory({ 'queries/ecommerce_3_gold.sql': 'select 1' });
  await expect(createWorkspace(root, { templates: ['ecommerce'] })).rejects.toThrow(
    'already has queries/ecommerce_3_gold.sql',
  );
});
