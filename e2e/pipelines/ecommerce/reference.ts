import { groups } from '../rows.ts';

// The pipeline's silver layer worked out in plain JavaScript, with money and microseconds as BigInt.

export const STATUSES = ['pending', 'confirmed', 'processing', 'shipped', 'cancelled'];

const ISO =
  /^(\d{4})-?(\d\d)-?(\d\d)(?:[T ](\d\d):?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?(?:Z|([-+])(\d\d):?(\d\d)?)?)?$/i;

export const compare = (a, b) => (a < b ? -1 : a > b ? 1 : 0);
export const least = (values) => values.toSorted(compare)[0] ?? null;
export const greatest = (values) => values.toSorted(compare).at(-1) ?? null;
const magnitude = (value) => (value < 0n ? -value : value);
const text = (value) => (value === undefined || value === null ? null : String(value));

/** Rounds halves away from zero. */
export function divide(top: bigint, bottom: bigint) {
  const whole = magnitude(top) / magnitude(bottom);
  const rounded = 2n * (magnitude(top) % magnitude(bottom)) >= magnitude(bottom) ? whole + 1n : whole;
  return top < 0n === bottom < 0n ? rounded : -rounded;
}

function scaled(value, places: number) {
  const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d+))?$/.exec(text(value) ?? '') ?? [];
  if (whole === undefined) return null;
  return divide(BigInt(whole + fraction) * 10n ** BigInt(places), 10n ** BigInt(fraction.length));
}

function microseconds(value) {
  const match = ISO.exec(text(value) ?? '');
  if (!match) return null;
  const [, year, month, day, hour = '00', minute = '00', second = '00', fraction = '', sign, ...offset] =
    match;
  const clock = new Date(`${year}-${month}-${day}T${hour}:${minute}:${second}Z`);
  if (clock.getUTCDate() !== Number(day)) return null;
  const ahead = (Number(offset[0] ?? 0) * 60 + Number(offset[1] ?? 0)) * (sign === '-' ? -1 : 1);
  return BigInt(clock.getTime() - ahead * 60_000) * 1000n + BigInt(fraction.padEnd(6, '0').slice(0, 6));
}

function rejectReason(event) {
  if (!text(event.order_id)?.trim()) return 'missing_order_id';
  if (!text(event.customer_id)?.trim()) return 'missing_customer_id';
  if (!scaled(event.total, 2)) return 'missing_or_zero_total';
  return microseconds(event.timestamp) === null ? 'invalid_timestamp' : null;
}

function qualityIssue(event) {
  const [price, total] = [scaled(event.price, 6), scaled(event.total, 6)];
  if (price === null || !/^-?\d+$/.test(text(event.quantity) ?? '')) return 'invalid_price_or_quantity';
  if (magnitude(total - price * BigInt(event.quantity)) > 10_000n) return 'total_mismatch';
  if (!STATUSES.includes(event.status)) return 'unknown_status';
  return microseconds(event.timestamp) > BigInt(Date.now() + 300_000) * 1000n ? 'future_timestamp' : null;
}

function toOrder(events) {
  const times = (status?: string) =>
    events
      .filter((event) => !status || event.status === status)
      .map((event) => microseconds(event.timestamp));
  const latest = events[times().indexOf(greatest(times()))];
  const [pendingAt, shippedAt] = [least(times('pending')), least(times('shipped'))];
  return {
    id: text(latest.order_id),
    status: latest.status,
    product: text(latest.product_id),
    productName: text(latest.product_name),
    quantity: Number(latest.quantity),
    price: scaled(latest.price, 2),
    total: scaled(latest.total, 2),
    customer: text(latest.customer_id),
    email: text(latest.customer_email),
    method: text(latest.payment_method),
    state: text(latest.shipping_address?.state),
    createdAt: least(times()),
    pendingAt,
    shippedAt,
    took: pendingAt === null || shippedAt === null ? null : shippedAt - pendingAt,
  };
}

/** `lines` are in the order of their arrival: an object for each event, and a string for a line that is not one. */
export function referenceSilver(lines) {
  const outcomes = [];
  const newest = new Map();
  for (const line of lines) {
    if (typeof line === 'string') outcomes.push(['unreadable', 'not_a_json_object']);
    else if (rejectReason(line)) outcomes.push(['rejected', rejectReason(line)]);
    else {
      const key = `${line.order_id} ${microseconds(line.timestamp)}`;
      if (newest.has(key)) outcomes.push(['duplicate', 'newer_copy_arrived']);
      newest.set(key, line);
    }
  }
  const events = [...newest.values()];
  outcomes.push(...events.map(qualityIssue).map((issue) => [issue ? 'failed' : 'passed', issue]));
  const passing = events.filter((event) => !qualityIssue(event));
  return { outcomes, orders: groups(passing, (event) => text(event.order_id)).map(toOrder) };
}
