import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadFiles, tempInbox } from '#support/source-inbox';
import { topText } from './top-text.ts';
import { writeWorkbook } from './write-workbook.ts';

const SHEETS = [
  {
    name: 'Año',
    cells: [
      { row: 2, column: 2, value: ' Ratios, "líquidos"\n' },
      { row: 4, column: 3, value: 0.1 + 0.2 },
      { row: 40, column: 1, value: new Date('2024-02-29T12:00Z') },
    ],
    merges: [{ row: 2, column: 2, rows: 2, columns: 3 }],
  },
  { name: 'Notes', cells: [{ row: 1, column: 1, value: '007' }] },
];

const tuples = ({ values }) => values.map((row) => Object.values(row));

test('keep: cells gives each cell of every sheet, at its true position', async () => {
  const inbox = await tempInbox({ '.keep': '' }, { keep: 'cells' });
  const path = join(inbox.inbox, 'report.XLS');
  await writeWorkbook(path, SHEETS);
  const loaded = await inbox.load();
  expect(loaded.warnings).toEqual([]);
  expect(loaded.types).toEqual({
    sheet: 'VARCHAR',
    sheet_number: 'INTEGER',
    row_number: 'INTEGER',
    column_number: 'INTEGER',
    value: 'VARCHAR',
    value_number: 'DOUBLE',
    value_date: 'TIMESTAMP',
    merged_rows: 'INTEGER',
    merged_columns: 'INTEGER',
  });
  expect(tuples(loaded)).toEqual([
    ['Notes', 2, 1, 1, '007', null, null, 1, 1],
    ['Año', 1, 2, 2, ' Ratios, "líquidos"\n', null, null, 2, 3],
    ['Año', 1, 4, 3, '0.30000000000000004', 0.1 + 0.2, null, 1, 1],
    ['Año', 1, 40, 1, '45351.5', 45351.5, '2024-02-29 12:00:00', 1, 1],
  ]);
  expect(await topText(path)).toBe('Año\n Ratios, "líquidos"\n\n0.30000000000000004\nNotes\n007');
});

test('a CSV file is one sheet', async () => {
  const loaded = await loadFiles({ 'a.csv': 'code,"a\nb"\n\n007,\n,1.5\n' }, { keep: 'cells' });
  expect(tuples(loaded).map((row) => row.slice(2, 6))).toEqual([
    [1, 1, 'code', null],
    [1, 2, 'a\nb', null],
    [3, 1, '007', null],
    [4, 2, '1.5', 1.5],
  ]);
});
