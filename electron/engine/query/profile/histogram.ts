import type { Session } from '../../compute/session.ts';
import { literal } from '../../compute/sql.ts';
import { readTexts, type Scale } from './values.ts';

/** Bins are equally wide. `range` holds the least and greatest values that fell in one, so it is never rounded. */
export interface Bin {
  count: number;
  range?: { min: string; max: string };
}

const MAX_BINS = 32;

/** The bins of the finite values `v`; undefined if they are too close together for doubles to tell apart. */
export async function histogram(session: Session, values: string, scale: Scale): Promise<Bin[] | undefined> {
  const { position } = scale;
  const [bounds = []] = await readTexts(session, `SELECT min(${position}), max(${position}) FROM ${values}`);
  const [low, high] = [Number(bounds[0]), Number(bounds[1])];
  // Whole numbers get bins of a whole width, or some would hold one value more than their neighbours.
  const width = scale.whole ? Math.ceil((high - low + 1) / MAX_BINS) : high / MAX_BINS - low / MAX_BINS;
  if (high === low || width === 0) return undefined;
  const length = scale.whole ? Math.min(Math.floor((high - low) / width) + 1, MAX_BINS) : MAX_BINS;

  // Halving first keeps the difference of two huge doubles finite.
  const double = (number: number) => `${literal(String(number))}::DOUBLE`;
  const bin = `least(floor((${position} / 2 - ${double(low / 2)}) / ${double(width)} * 2), ${length - 1})`;
  const rows = await readTexts(
    session,
    `SELECT ${bin} AS bin, count(*), min(v), max(v) FROM ${values} GROUP BY bin`,
  );
  const bins = Array.from({ length }, (): Bin => ({ count: 0 }));
  for (const [index, count, min, max] of rows) {
    bins[Number(index)] = { count: Number(count), range: { min: min ?? '', max: max ?? '' } };
  }
  return bins;
}
