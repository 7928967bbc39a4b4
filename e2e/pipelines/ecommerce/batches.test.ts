import fc from 'fast-check';
import { expect, test } from 'vitest';
import { event, openShop } from './workspace.ts';

const upTo = (max: number) => fc.integer({ min: 0, max });

const clock = (time: number, minutesAhead = 0) =>
  new Date(time + minutesAhead * 60_000).toISOString().slice(0, -1);

const spelling = fc.constantFrom(
  (time) => `${clock(time)}Z`,
  (time) => `${clock(time)}000`,
  (time) => `${clock(time, 330)}+05:30`,
  (time) => `${clock(time, -480).replace('T', ' ')}-0800`,
  (time) => `${clock(time, 60).replace(/[-:]/g, '')}+01`,
);

const fault = fc.constantFrom(
  ...[null, ' '].flatMap((blank) => [{ order_id: blank }, { customer_id: blank }]),
  ...[undefined, 0, 'n/a', true, 77777].map((total) => ({ total })),
  ...[undefined, 'soon', '2025-02-30T10:00:00Z', 1740906907, '2999-01-01T00:00:00Z'].map((timestamp) => ({
    timestamp,
  })),
  ...[undefined, '', 'Shipped', 'returned'].map((status) => ({ status })),
  ...[undefined, 2.6].map((quantity) => ({ quantity })),
  ...[undefined, 'at the door', { state: 'OR', zip_code: 97301, floor: 2 }].map((shipping_address) => ({
    shipping_address,
  })),
  ...[7, 'SPRING'].map((coupon) => ({ coupon })),
  { price: 'free' },
  { product_id: undefined, payment_method: undefined, customer_email: undefined },
  { product_name: 'Renamed' },
  { status: 'cancelled', cancellation_reason: 'out_of_stock' },
);

/** One copy of an event, and where it falls in the order of arrival. */
const copy = fc.record({
  spell: spelling,
  values: fc.oneof({ arbitrary: fc.constant({}), weight: 3 }, { arbitrary: fault, weight: 1 }),
  place: upTo(999),
});

/** Steps are hours apart and there are few orders on most days, so that late events move orders and empty dates. */
const order = fc.record({
  day: fc.oneof(upTo(2), upTo(25)),
  product: upTo(12),
  customer: upTo(40),
  state: upTo(12),
  method: fc.constantFrom('paypal', 'card', 'cash'),
  quantity: fc.integer({ min: 1, max: 5 }),
  cents: fc.oneof(fc.constantFrom(5000, 10_000), fc.integer({ min: 1, max: 20_000 })),
  isText: fc.boolean(),
  steps: fc.tuple(
    ...['pending', 'confirmed', 'shipped', 'shipped'].map((status) =>
      fc.record({
        status: fc.constant(status),
        wait: fc.integer({ min: 1, max: 12 * 3_600_000 }),
        copies: fc.array(copy, { maxLength: 2 }),
      }),
    ),
  ),
});

function eventsOf({ day, product, customer, state, method, quantity, cents, isText, steps }, id: number) {
  let time = Date.UTC(2025, 1, 20 + day);
  const written = (value: number) => (isText ? String(value) : value);
  return steps.flatMap(({ status, wait, copies }) => {
    time += wait;
    return copies.map(({ spell, values, place }) => ({
      place,
      line: event(written(id), spell(time), status, {
        product_id: `P${product}`,
        quantity: written(quantity),
        price: written(cents / 100),
        total: written((cents * quantity) / 100),
        customer_id: written(customer),
        customer_email: `c${customer}.${id}@example.org`,
        payment_method: method,
        shipping_address: { state: `S${state}`, zip_code: written(10_000 + state) },
        ...values,
      }),
    }));
  });
}

test('any split and order of dirty batches gives the reference, and so does a full refresh', async () => {
  const cut = fc.record({
    at: upTo(999),
    next: fc.constantFrom('everything', 'everything', 'bronze', 'nothing'),
  });
  const history = fc.record({
    orders: fc.array(order, { minLength: 120, maxLength: 120 }),
    cuts: fc.array(cut, { minLength: 3, maxLength: 3 }),
  });
  await fc.assert(
    fc.asyncProperty(fc.noBias(history), async ({ orders, cuts }) => {
      const shop = await openShop();
      const lines = [...orders.flatMap(eventsOf), { place: 500, line: '{"order_id": "cut sho' }];
      let from = 0;
      for (const { at, next } of [
        ...cuts.toSorted((a, b) => a.at - b.at),
        { at: 1000, next: 'everything' },
      ]) {
        const batch = lines.filter(({ place }) => place >= from && place < at);
        shop.drop(batch.toSorted((a, b) => a.place - b.place).map(({ line }) => line));
        from = at;
        if (next === 'bronze') await shop.build({ select: ['bronze'] });
        if (next === 'everything') await shop.build();
      }
      await shop.expectGold();
      const incremental = await shop.silver();

      await shop.build({ fullRefresh: true });
      await shop.expectGold();
      expect(await shop.silver()).toEqual(incremental);
    }),
    { seed: 4, numRuns: 2, endOnFailure: true },
  );
}, 300_000);
