import { it } from 'vitest';
import { generateDay, oddEvents } from '../../pipelines/ecommerce/inputs.ts';
import { event, openShop } from '../../pipelines/ecommerce/workspace.ts';
import { expectEnginesAgree, inboxFiles } from './both-engines.ts';

const LOAD_TIMES = [
  'ingestion_timestamp',
  'ingestion_date',
  'silver_ingestion_timestamp',
  'silver_ingestion_date',
];

it('ecommerce is the same on both engines, and each continues the other', async () => {
  const [first, later] = [await openShop(), await openShop()];
  await generateDay(first, '2025-03-03');
  await generateDay(first, '2025-03-04');
  first.drop([
    ...oddEvents(),
    event('moves', '2025-02-04T00:00:30Z', 'shipped', { total: 500 }),
    event('spoilt', '2025-02-06T12:00:00Z', 'shipped'),
    event('mended', '2025-02-08T12:00:00Z', 'shipped', { total: 99, price: 100 }),
    event('returned', '2025-02-10T12:00:00Z', 'shipped'),
  ]);
  later.drop([
    event('moves', '2025-02-03T23:59:00Z', 'pending', { total: 500 }),
    event('spoilt', '2025-02-06T14:00:00+02:00', 'shipped', { price: 11 }),
    event('mended', '2025-02-08 12:00:00.000', 'shipped', { total: '100.00' }),
    event('returned', '2025-02-11T12:00:00Z', 'cancelled', { cancellation_reason: 'damaged' }),
    // An address that is no object turns the whole bronze column into text.
    event('unpaid', '2025-02-12T12:00:00Z', 'pending', { total: 0, shipping_address: 'at the door' }),
    '[1]',
  ]);

  await expectEnginesAgree({
    pipeline: 'ecommerce',
    first: inboxFiles(first, 'ecommerce'),
    later: { 'later.jsonl': inboxFiles(later, 'ecommerce')['000000.jsonl'] },
    laterRows: {
      'bronze.ecommerce_sales': 5,
      'silver.ecommerce_sales': 4,
      'silver.ecommerce_sales_duplicates': 2,
      'silver.ecommerce_sales_rejected': 1,
      'silver.orders': 3,
      'gold.conversion_metrics': 3,
    },
    // Ratios are worked out in whole hundredths, so no column needs an allowance for rounding.
    allowances: { ignore: LOAD_TIMES },
  });
});
