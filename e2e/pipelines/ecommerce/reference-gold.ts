// Every gold table worked out in plain JavaScript, each straight from the orders.
import { groups } from '../rows.ts';
import { compare, divide, greatest, least, referenceSilver, STATUSES } from './reference.ts';

const iso = (microseconds) => new Date(Number(microseconds / 1000n)).toISOString();
const dateOf = (microseconds) => iso(microseconds).slice(0, 10);
const hourOf = (microseconds) => iso(microseconds).slice(0, 13);
const sum = (values) => values.reduce((a, b) => a + b, 0n);
const money = (cents) => Number(cents) / 100;
const ratio = (hundredths, count) => (Number(count) === 0 ? null : money(divide(hundredths, BigInt(count))));
const percent = (part, whole) => ratio(BigInt(part) * 10_000n, whole);
const cents = (orders) => sum(orders.map((order) => order.total));
const revenue = (orders) => money(cents(orders));
const average = (orders) => ratio(cents(orders), orders.length);
const units = (orders) => orders.reduce((count, order) => count + order.quantity, 0);
const present = (orders, field) => orders.map((order) => order[field]).filter((value) => value !== null);
const meanMinutes = (durations) => ratio(sum(durations) * 100n, durations.length * 60_000_000);
const having = (orders, status) => orders.filter((order) => order.status === status);
const by = (orders, field) => groups(orders, (order) => order[field]);
const segmentOf = (orders) =>
  cents(orders) > 50_000n ? 'high_value' : cents(orders) < 10_000n ? 'low_value' : 'medium_value';

/** The first `count` groups by a measure, with ties to the lower value of `field`. */
const top = (orders, field, measure, count) =>
  by(orders, field)
    .filter(([first]) => first[field] !== null)
    .toSorted((a, b) => compare(measure(b), measure(a)) || compare(a[0][field], b[0][field]))
    .slice(0, count);

function dailyTables(orders, shipped) {
  const shipDays = groups(shipped, (order) => dateOf(order.shippedAt));
  const creationDays = groups(orders, (order) => dateOf(order.createdAt));
  const placed = present(orders, 'pendingAt').map(hourOf);
  return {
    daily_revenue_by_product: shipDays
      .flatMap((day) => by(day, 'product'))
      .map((sold) => ({
        date: dateOf(sold[0].shippedAt),
        product_id: sold[0].product,
        product_name: least(present(sold, 'productName')),
        total_revenue: revenue(sold),
        total_orders: sold.length,
        total_quantity_sold: units(sold),
        avg_order_value: average(sold),
        min_price: money(least(present(sold, 'price'))),
        max_price: money(greatest(present(sold, 'price'))),
      })),
    hourly_order_trends: [...new Set([...placed, ...present(shipped, 'shippedAt').map(hourOf)])].map(
      (hour) => {
        const completed = shipped.filter((order) => hourOf(order.shippedAt) === hour);
        return {
          date: hour.slice(0, 10),
          hour: Number(hour.slice(11)),
          orders_created_count: placed.filter((other) => other === hour).length,
          orders_completed_count: completed.length,
          revenue_per_hour: revenue(completed),
          avg_processing_time_minutes: completed.length === 0 ? 0 : meanMinutes(present(completed, 'took')),
        };
      },
    ),
    order_status_distribution: creationDays.flatMap((day) =>
      STATUSES.map((status) => ({
        date: dateOf(day[0].createdAt),
        status,
        status_count: having(day, status).length,
        status_percentage: percent(having(day, status).length, day.length),
        total_revenue_by_status: revenue(having(day, status)),
      })),
    ),
    conversion_metrics: creationDays.map((day) => ({
      date: dateOf(day[0].createdAt),
      total_orders_created: day.length,
      total_orders_shipped: having(day, 'shipped').length,
      total_orders_cancelled: having(day, 'cancelled').length,
      conversion_rate: percent(having(day, 'shipped').length, day.length),
      cancellation_rate: percent(having(day, 'cancelled').length, day.length),
    })),
    revenue_by_payment_method: shipDays.flatMap((day) =>
      by(day, 'method').map((paid) => ({
        date: dateOf(day[0].shippedAt),
        payment_method: paid[0].method,
        total_revenue: revenue(paid),
        order_count: paid.length,
        avg_order_value: average(paid),
        payment_method_percentage: percent(paid.length, day.length),
      })),
    ),
  };
}

function customerTables(orders, shipped) {
  const customers = by(shipped, 'customer');
  const repeaters = customers.filter((bought) => bought.length > 1);
  const segments = groups(customers, segmentOf);
  return {
    top_customers: top(shipped, 'customer', cents, 20).map((bought, index) => {
      const newestFirst = bought.toSorted((a, b) => compare(b.createdAt, a.createdAt) || compare(a.id, b.id));
      const first = dateOf(newestFirst.at(-1).createdAt);
      const newest = dateOf(greatest(present(orders, 'createdAt')));
      return {
        rank: index + 1,
        customer_id: bought[0].customer,
        customer_email: present(newestFirst, 'email')[0] ?? null,
        total_spent: revenue(bought),
        order_count: bought.length,
        avg_order_value: average(bought),
        first_order_date: first,
        last_order_date: dateOf(newestFirst[0].createdAt),
        customer_tenure_days: (Date.parse(newest) - Date.parse(first)) / 86_400_000,
      };
    }),
    customer_segments: segments.map((members) => ({
      segment: segmentOf(members[0]),
      customer_count: members.length,
      total_revenue: revenue(members.flat()),
      avg_customer_value: ratio(cents(members.flat()), members.length),
      segment_percentage: percent(members.length, customers.length),
    })),
    customer_retention: [
      {
        repeat_customer_count: repeaters.length,
        one_time_customer_count: customers.length - repeaters.length,
        repeat_customer_percentage: percent(repeaters.length, customers.length),
        repeat_customer_revenue: revenue(repeaters.flat()),
        repeat_customer_revenue_percentage: percent(cents(repeaters.flat()), cents(shipped)),
      },
    ],
    processing_time_by_segment: segments.map((members) => {
      const took = present(members.flat(), 'took').toSorted(compare);
      const middle = took.slice(Math.floor((took.length - 1) / 2), Math.floor(took.length / 2) + 1);
      return {
        customer_segment: segmentOf(members[0]),
        avg_processing_time_minutes: meanMinutes(took),
        median_processing_time_minutes: meanMinutes(middle),
        min_processing_time_minutes: meanMinutes(took.slice(0, 1)),
        max_processing_time_minutes: meanMinutes(took.slice(-1)),
      };
    }),
  };
}

function latestName(sold) {
  const named = sold.filter((order) => order.productName !== null);
  const lastDay = greatest(named.map((order) => dateOf(order.shippedAt)));
  return least(
    named.filter((order) => dateOf(order.shippedAt) === lastDay).map((order) => order.productName),
  );
}

export function referenceGold(lines) {
  const { orders, outcomes } = referenceSilver(lines);
  const shipped = having(orders, 'shipped');
  return {
    ...dailyTables(orders, shipped),
    ...customerTables(orders, shipped),
    top_products: Object.entries({ revenue: cents, quantity: units }).flatMap(([ranking, measure]) =>
      top(shipped, 'product', measure, 10).map((sold, index) => ({
        ranking,
        rank: index + 1,
        product_id: sold[0].product,
        product_name: latestName(sold),
        total_revenue: revenue(sold),
        quantity_sold: units(sold),
      })),
    ),
    payment_preferences: by(shipped, 'method').map((paid) => ({
      payment_method: paid[0].method,
      payment_method_usage_count: paid.length,
      payment_method_percentage: percent(paid.length, shipped.length),
      avg_order_value_by_method: average(paid),
      total_revenue_by_method: revenue(paid),
    })),
    geographic_analysis: top(shipped, 'state', (sent) => sent.length, 10).map((sent) => ({
      shipping_state: sent[0].state,
      order_count_by_state: sent.length,
      revenue_by_state: revenue(sent),
      avg_order_value_by_state: average(sent),
      unique_customers_by_state: by(sent, 'customer').length,
    })),
    sales_data_quality: groups(outcomes, String).map((same) => ({
      outcome: same[0][0],
      reason: same[0][1],
      row_count: same.length,
      row_percentage: percent(same.length, outcomes.length),
    })),
  };
}
