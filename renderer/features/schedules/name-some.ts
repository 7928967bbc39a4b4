import { formatCount } from '../../format/quantity.ts';

const MOST_NAMED = 6;

/** `a.csv, b.csv and 12 more`, where `names` are the first of `count`. */
export function nameSome(names: readonly string[], count: number): string {
  const named = names.slice(0, MOST_NAMED);
  return named.join(', ') + (count > named.length ? ` and ${formatCount(count - named.length)} more` : '');
}
