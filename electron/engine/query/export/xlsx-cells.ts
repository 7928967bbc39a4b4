import { DuckDBTypeId, type DuckDBType } from '@duckdb/node-api';
import { DAY_MS } from '../../days.ts';
import { isFloat, kindOf } from '../results/columns.ts';
import { looksLikeFormula } from '../text-formats.ts';

/** Excel keeps a double, but shows and edits only this many digits of it. */
const EXCEL_DIGITS = 15;
const SMALLEST_NUMBER = 2.2250738585072014e-308;
const EPOCH = Date.UTC(1899, 11, 30);
/** Excel takes 1900 for a leap year, and so miscounts the days before this one. */
const FIRST_DAY = '1900-03-01';

const MOMENT = /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d:\d\d)(\.\d{1,3})?(Z)?)?$/;
const CLOCK = /^(?:[01]\d|2[0-3]):\d\d:\d\d(\.\d{1,3})?$/;

const decimals = (scale: number) => (scale === 0 ? '0' : `0.${'0'.repeat(scale)}`);

/** A cell's style is a position in this list, counted on from the three styles without a number format. */
export const NUMBER_FORMATS = [
  'yyyy-mm-dd',
  ...['', '.000'].flatMap((fraction) => [
    `hh:mm:ss${fraction}`,
    `yyyy-mm-dd hh:mm:ss${fraction}`,
    `yyyy-mm-dd hh:mm:ss${fraction} "UTC"`,
  ]),
  ...Array.from({ length: EXCEL_DIGITS + 1 }, (_, scale) => decimals(scale)),
];

export const HEADER_STYLE = 1;
/** Stays text even when the cell is edited. */
const QUOTED_STYLE = 2;
const STYLES = new Map(NUMBER_FORMATS.map((format, index) => [format, index + 3]));

/** Returns what follows a cell's address in its XML. */
type CellWriter = (text: string) => string;

/** Values become Excel's own numbers, dates and booleans where nothing is lost, and text otherwise. */
export function cellWriter(type: DuckDBType): CellWriter {
  const name = DuckDBTypeId[type.typeId];
  if (name === 'BOOLEAN') return (text) => ` t="b"><v>${text === 'true' ? 1 : 0}</v></c>`;
  if (name === 'DATE' || name.startsWith('TIMESTAMP')) return momentCell;
  if (name === 'TIME' || name === 'TIME_NS') return clockCell;
  if (isFloat(type)) return floatCell;
  if (kindOf(type) !== 'number') return textCell;
  const format = decimals(type.typeId === DuckDBTypeId.DECIMAL ? type.scale : 0);
  return (text) => {
    const digits = text.replace(/(\.\d*?)0+$/, '$1').replace(/^[-0.]+|\./g, '');
    return digits.length <= EXCEL_DIGITS ? numberCell(text, format) : textCell(text);
  };
}

export function textCell(text: string, style = looksLikeFormula(text) ? QUOTED_STYLE : 0): string {
  return ` s="${style}" t="inlineStr"><is><t xml:space="preserve">${escapeText(text)}</t></is></c>`;
}

function numberCell(value: string | number, format = ''): string {
  return ` s="${STYLES.get(format) ?? 0}"><v>${value}</v></c>`;
}

function floatCell(text: string): string {
  const size = Math.abs(Number(text));
  const fits = size === 0 || (size >= SMALLEST_NUMBER && size < 10 ** EXCEL_DIGITS);
  return fits || (size > 1 && size < 1e308 && Number(size.toPrecision(EXCEL_DIGITS)) === size)
    ? numberCell(text)
    : textCell(text);
}

function momentCell(text: string): string {
  const [, day, clock, fraction = '', zone] = MOMENT.exec(text) ?? [];
  if (!day || day < FIRST_DAY) return textCell(text);
  const serial = (Date.parse(`${day}T${clock ?? '00:00:00'}${fraction}Z`) - EPOCH) / DAY_MS;
  const time = clock ? ` hh:mm:ss${fraction && '.000'}${zone ? ' "UTC"' : ''}` : '';
  return numberCell(serial, `yyyy-mm-dd${time}`);
}

function clockCell(text: string): string {
  const match = CLOCK.exec(text);
  if (!match) return textCell(text);
  return numberCell(Date.parse(`1970-01-01T${text}Z`) / DAY_MS, match[1] ? 'hh:mm:ss.000' : 'hh:mm:ss');
}

/** Characters that XML cannot hold go as `_xHHHH_`, as does the `_` of text that already looks like that. */
function escapeText(text: string): string {
  return escapeXml(text).replace(
    /_(?=x[\da-f]{4})|[^\t\n -\uFFFD]/gi,
    (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  );
}

export function escapeXml(text: string): string {
  return text
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replaceAll('"', '&quot;');
}
