import { crc32 } from 'node:zlib';
import { type Entry, fromBufferPromise, type ZipFile } from 'yauzl';
import { TarnError } from '../../../errors.ts';
import { unsupportedKind } from '../detect-format.ts';
import { count, type Limits, refuseOver, tooLarge } from './limits.ts';

const WORKBOOK_PART = /^(xl\/)?workbook\d*\.(xml|bin)$|^content\.xml$/i;
const SHEET_PART = /(^|\/)(worksheets\/[^/]+|sheet[^/]*)\.xml$/i;
/** Pictures, charts, macros and the caches of pivot tables can be most of a file, and hold no cell. */
const UNUSED_PART =
  /(^|\/)(media|Pictures|charts|drawings|embeddings|pivotCache|model)\/|(calcChain|vbaProject)\.|\/$/i;
const OTHER_KINDS: [RegExp, string][] = [
  [/^word\//, 'a Word document'],
  [/^ppt\//, 'a PowerPoint presentation'],
  [/^Index\/Document\.iwa$/, 'an Apple Numbers, Pages or Keynote document'],
];
const TOP_BYTES = 1 << 19;

export function passwordProtected(): TarnError {
  return new TarnError('unsupported', 'It is protected by a password.', {
    hint: 'Save a copy without the password.',
  });
}

/**
 * The parts of a zipped workbook, by name. SheetJS would inflate every entry before looking at any, whatever its
 * size and checksum. yauzl holds an entry to its declared size, so the limits are checked before anything is unpacked.
 */
export async function unpack(bytes: Buffer, extent: 'top' | 'all', limits: Limits) {
  const zip = await fromBufferPromise(bytes);
  if (zip.entryCount > limits.parts) {
    throw tooLarge(
      `It is an archive of ${count(zip.entryCount)} files, and the limit is ${count(limits.parts)}.`,
    );
  }
  const entries: Entry[] = [];
  for await (const entry of zip.eachEntry()) if (!UNUSED_PART.test(entry.fileName)) entries.push(entry);
  refuseOtherArchives(entries);
  const sizes = entries.map((entry) => entry.uncompressedSize);
  refuseOver(limits.partMegabytes, Math.max(...sizes), 'One part of it expands to');
  refuseOver(
    limits.expandedMegabytes,
    sizes.reduce((sum, size) => sum + size),
    'It expands to',
  );

  const parts = new Map<string, Buffer>();
  let cells = 0;
  for (const entry of entries) {
    const isSheet = SHEET_PART.test(entry.fileName);
    const content = await inflate(zip, entry, isSheet && extent === 'top' ? TOP_BYTES : Infinity);
    if (isSheet) cells += countCells(content);
    if (cells > limits.cells)
      throw tooLarge(`It has more than ${count(limits.cells)} cells, which is the limit.`);
    if (content.length < entry.uncompressedSize) parts.set(entry.fileName, closeAfterLastRow(content));
    else if (isSheet) parts.set(entry.fileName, withoutLinks(content));
    else parts.set(entry.fileName, entry.fileName === 'xl/styles.xml' ? withKnownDates(content) : content);
  }
  return parts;
}

function refuseOtherArchives(entries: Entry[]): void {
  const has = (pattern: RegExp) => entries.some(({ fileName }) => pattern.test(fileName));
  if (!has(WORKBOOK_PART)) {
    const kind = OTHER_KINDS.find(([pattern]) => has(pattern))?.[1];
    if (kind) throw unsupportedKind(kind);
    throw new TarnError('unsupported', 'It is a zip archive, not a workbook.', {
      hint: 'Unpack it, and use the files inside.',
    });
  }
  if (entries.some((entry) => entry.isEncrypted())) throw passwordProtected();
}

async function inflate(zip: ZipFile, entry: Entry, most: number): Promise<Buffer> {
  const content = Buffer.alloc(Math.min(entry.uncompressedSize, most));
  let length = 0;
  for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
    length += chunk.copy(content, length);
    if (length === most) return content;
  }
  if (content.length > 0 && crc32(content) !== entry.crc32)
    throw new Error(`${entry.fileName} fails its checksum`);
  return content;
}

/** Counts `<c ` and `<c>`, with or without a namespace prefix. */
function countCells(xml: Buffer): number {
  let cells = 0;
  for (let at = 1; at < xml.length - 1; at++) {
    if (xml[at] !== 0x63 || (xml[at + 1] !== 0x20 && xml[at + 1] !== 0x3e)) continue;
    if (xml[at - 1] === 0x3c || (xml[at - 1] === 0x3a && xml[at + 1] === 0x20)) cells++;
  }
  return cells;
}

function closeAfterLastRow(xml: Buffer): Buffer {
  const text = xml.toString('latin1');
  const [rows = text, prefix = ''] = /^.*<\/(\w+:)?row>/s.exec(text) ?? [];
  return Buffer.from(`${rows}</${prefix}sheetData>`, 'latin1');
}

/** SheetJS makes a cell for each position that a link covers, and one link can cover a whole sheet. */
function withoutLinks(xml: Buffer): Buffer {
  const rowsEnd = xml.lastIndexOf('sheetData');
  if (rowsEnd < 0) return xml;
  for (let at = xml.indexOf('hyperlink ', rowsEnd); at >= 0; at = xml.indexOf('hyperlink ', at)) {
    xml.write('_', at);
  }
  return xml;
}

/** Built-in formats 27 to 36 and 50 to 58 are East Asian dates and times, which SheetJS reports as no format. */
function withKnownDates(xml: Buffer): Buffer {
  const text = xml.toString('latin1');
  const known = text.replace(
    /(<(?:\w+:)?xf\s[^<>]*?numFmtId=")(2[7-9]|3[0-6]|5[0-8])"/g,
    (whole, start: string, id: string) =>
      text.includes(`numFmt numFmtId="${id}"`) ? whole : `${start}${id === '32' || id === '33' ? 21 : 14}"`,
  );
  return Buffer.from(known, 'latin1');
}
