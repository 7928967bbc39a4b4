import { TarnError } from '../../../errors.ts';

const MEGABYTE = 1 << 20;

export const LIMITS = {
  fileMegabytes: 250,
  /** A part is parsed as one string, and V8 has none of 512 MB. */
  partMegabytes: 500,
  expandedMegabytes: 1000,
  cells: 20_000_000,
  parts: 10_000,
  tableColumns: 4000,
  heapMegabytes: 3072,
};

export type Limits = typeof LIMITS;

export const count = (number: number) => number.toLocaleString('en-US');

export function tooLarge(message: string): TarnError {
  return new TarnError('unsupported', message, {
    hint: 'Save the sheet as CSV, which has no size limit, or split the workbook.',
  });
}

export function refuseOver(megabytes: number, bytes: number, subject: string): void {
  if (bytes <= megabytes * MEGABYTE) return;
  const size = count(Math.ceil(bytes / MEGABYTE));
  throw tooLarge(`${subject} ${size} MB, and the limit is ${count(megabytes)} MB.`);
}
