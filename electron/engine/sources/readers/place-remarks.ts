import type { Problem } from '../../errors.ts';
import type { Fields } from '../typing/columns.ts';
import { DATE_ORDERS } from '../typing/cells/date-spellings.ts';
import type { Ambiguity, Detected, Reading } from './part.ts';

/** What reading and typing found in the file at `index` of a part, with records turned into lines. */
export async function placeRemarks(reading: Reading, fields: Fields, index: number) {
  const remarks = fields.remarks?.filter(({ file }) => file === index) ?? [];
  const lines =
    remarks.length > 0 ? await reading.linesOf?.(remarks.map(({ ordinal }) => ordinal)) : undefined;
  const notes: Problem[] = [...(reading.notes ?? [])];
  const ambiguities: Ambiguity[] = [...(reading.ambiguities ?? [])];
  for (const { ordinal, message, hint, ambiguity } of remarks) {
    const line = lines?.get(ordinal);
    const problem = line ? { line, message, hint } : { message: `Record ${ordinal}: ${message}`, hint };
    if (ambiguity) ambiguities.push({ ...problem, ...ambiguity });
    else notes.push(problem);
  }

  const used = new Set(fields.readings?.filter(({ file }) => file === index).map((each) => each.reading));
  const [decimal, otherMark] = (['.', ','] as const).filter((mark) => used.has(mark));
  const [order, otherOrder] = DATE_ORDERS.filter((each) => used.has(each));
  const detected: Detected = {
    ...reading.detected,
    ...(decimal && !otherMark && { decimal }),
    ...(order && !otherOrder && { date_order: order }),
  };
  return { detected, notes, ambiguities };
}
