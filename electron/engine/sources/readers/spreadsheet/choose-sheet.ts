import { unreadable } from '../failure.ts';
import type { Ambiguity } from '../part.ts';
import type { Sheet } from './workbook.ts';

export function namedSheet(sheets: Sheet[], wanted: string | number): Sheet {
  const loose = (name: string) => name.trim().toLowerCase();
  // YAML and the command line cannot tell the sheet called 2024 from sheet number 2024.
  const sheet =
    (typeof wanted === 'number' ? sheets[wanted - 1] : sheets.find(({ name }) => name === wanted)) ??
    sheets.find(({ name }) => loose(name) === loose(String(wanted))) ??
    sheets[Number(wanted) - 1];
  if (sheet) return sheet;
  throw unreadable(
    `It has no sheet ${JSON.stringify(wanted)}.`,
    `Set \`files.sheet\` to one of ${list(sheets)}.`,
  );
}

/** The first visible sheet that looks like a table, and a report of any other that has data. */
export function chooseSheet(sheets: Sheet[]): { sheet: Sheet; others?: Ambiguity } {
  const filled = sheets.filter((sheet) => !sheet.rows().next().done);
  const visible = filled.filter(({ isHidden }) => !isHidden);
  const sheet = visible.find(hasTable) ?? visible[0] ?? filled[0];
  if (!sheet) throw unreadable('The workbook has no cell with a value.', 'Export it again, or remove it.');
  const others = filled.filter((other) => other !== sheet);
  if (others.length === 0) return { sheet };
  return {
    sheet,
    others: {
      message: `Only the sheet ${list([sheet])} is read. There is also data in ${list(others)}.`,
      hint: 'Name the sheet to read with `files.sheet`. Each other sheet needs a source of its own.',
      option: 'sheet',
      choices: filled.map(({ name }) => name),
    },
  };
}

/** Tells a table from a cover page. */
function hasTable(sheet: Sheet): boolean {
  let rows = 0;
  let wide = 0;
  for (const { cells } of sheet.rows()) {
    if (cells.length > 1) wide++;
    if (wide > 1 || ++rows > 30) return true;
  }
  return false;
}

function list(sheets: Sheet[]): string {
  return sheets.map(({ name, isHidden }) => `"${name}"${isHidden ? ' (hidden)' : ''}`).join(', ');
}
