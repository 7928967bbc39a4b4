import type { Problem } from '../../../errors.ts';
import type { Ambiguity, ReadOptions } from '../part.ts';
import type { Table } from './table.ts';
import type { Row } from './workbook.ts';

export function rowText({ cells }: Row): string {
  return cells.map(({ text }) => text).join(' | ');
}

export function excerpt(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** What was set aside or guessed in finding a table. What the options settled goes without saying. */
export function tableRemarks({ header, footer, secondHeader }: Table, options: ReadOptions) {
  const { titles, top, height, mayContinue } = header;
  const confirm = (option: keyof ReadOptions, value: number) =>
    `Set \`files.${option}\` to ${value} to confirm that, or to another number.`;
  const notes: Problem[] = [];
  const ambiguities: Ambiguity[] = [];
  const setAside = ([first, ...rest]: Row[], where: string, hint: string) => {
    if (!first) return;
    const rows = rest.length === 0 ? `1 row ${where} is` : `${rest.length + 1} rows ${where} are`;
    notes.push({
      line: first.number,
      message: `${rows} set aside, from ${excerpt(rowText(first))} on.`,
      hint,
    });
  };

  setAside(titles, 'above the table', confirm('skip_rows', top - 1));
  if (options.header_rows === undefined && height > 1) {
    notes.push({
      line: top,
      message: `${height} rows are joined to name the columns.`,
      hint: confirm('header_rows', height),
    });
  }
  if (options.header_rows === undefined && (height === 0 || mayContinue)) {
    ambiguities.push({
      line: top + height,
      message: mayContinue
        ? 'This row has words above numbers, and may be part of the header. It is loaded as data.'
        : 'The first row looks like data and not a header, so the columns are named by position.',
      hint: confirm('header_rows', height),
      option: 'header_rows',
      choices: [height, height + 1],
    });
  }
  if (secondHeader) {
    notes.push({
      line: secondHeader.number,
      message: `${excerpt(rowText(secondHeader))} may start a second table. Its rows are loaded with the first.`,
      hint: 'Pick one table with `files.skip_rows` or `files.footer_rows`, or use `keep: cells`.',
    });
  }
  if (options.footer_rows === undefined)
    setAside(footer, 'below the table', confirm('footer_rows', footer.length));
  return { notes, ambiguities };
}
