import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { loadFiles } from '#support/source-inbox';
import { formatted, workbook, workbookOfXml } from '#support/workbook';

const load = (sheet, settings = {}) => loadFiles({ 'a.xlsx': workbook({ Data: sheet }) }, settings);
const tuples = ({ values }) => values.map((row) => Object.values(row));
const said = ({ warnings }) => warnings.map(({ line, message }) => `${line}: ${message}`).join('\n');

test('every way to save the same table gives the same rows', async () => {
  // 14 March 2025 is serial 45730, and 1,462 less in the 1904 system.
  const table = (day = (serial) => formatted(serial, 'dd/mm/yyyy'), amount = (number) => number) => [
    ['city', 'day', 'amount'],
    ['Köln', day(45730), amount(1234.5)],
    ['Graz €', day(45731), amount(7.25)],
  ];
  const [head, one, two] = table();
  const plain = (rows, options?) => workbook({ Data: rows }, options);
  const from1904 = table((serial) => formatted(serial - 1462, 'd-mmm-yy'));
  const files = {
    'a-plain.xlsx': plain(table()),
    'binary.xls': plain(table(), { bookType: 'biff8' }),
    'binary.xlsb': plain(table(), { bookType: 'xlsb' }),
    'blank-rows.xlsx': plain([[], head, [], one, [' '], two]),
    'cover.xlsx': workbook({ Cover: [['Sales']], Data: table() }),
    'details.xlsx': plain([['Sales'], ['Year', 2025], ['Made by', 'Finance'], [], ...table()]),
    'footer.xlsx': plain([...table(), ['Total', null, 1241.75], [], ['Figures are provisional']]),
    'from-1904.xls': plain(from1904, { bookType: 'biff8', date1904: true }),
    'from-1904.xlsx': plain(from1904, { date1904: true }),
    'misnamed.csv': plain(table()),
    'moved.xlsx': plain({ rows: table(), origin: 'D7' }),
    'office-2003.xml': plain(table(), { bookType: 'xlml' }),
    'open.ods': plain(table(), { bookType: 'ods' }),
    'packed.xlsx.gz': gzipSync(plain(table())),
    'page.xls': `<html><table><tr><th>city</th><th>day</th><th>amount</th></tr>
      <tr><td>Köln</td><td>2025-03-14</td><td>1234.5</td></tr><tr><td>Graz €</td><td>2025-03-15</td><td>7.25</td></tr></table>`,
    'shown.xlsx': plain(
      table(
        (serial) => formatted(serial, '[$-407]dddd", "d. mmmm'),
        (number) => formatted(number, '#,##0 "days";[Red]-0'),
      ),
    ),
    'stored-as-text.xlsx': plain([head, ['Köln', '2025-03-14', '1234.5'], two]),
    'stored-in-german.xlsx': plain([head, ['Köln', '14.03.2025', '1.234,50'], two]),
    'tabs.xls': 'city\tday\tamount\nKöln\t2025-03-14\t1234.5\nGraz €\t2025-03-15\t7.25\n',
    'title.xlsx': plain({ rows: [['Sales in March'], ...table()], merges: ['A1:C1'] }),
    'upper-case.XLSX': plain([[' CITY', 'Day ', 'AMOUNT'], one, two]),
  };
  const { rows, types, rejects } = await loadFiles(files);
  expect(rows.map((row) => [row._source_file, row.city, row.day, row.amount])).toEqual(
    Object.keys(files).flatMap((name) => [
      [name, 'Köln', '2025-03-14', 1234.5],
      [name, 'Graz €', '2025-03-15', 7.25],
    ]),
  );
  expect([types, rejects]).toEqual([{ city: 'VARCHAR', day: 'DATE', amount: 'DOUBLE' }, []]);
});

test('empty rows and columns end nothing, and a column that starts empty can be text', async () => {
  const loaded = await load([
    ['id', null, 'remark', null, 'ID'],
    [1, null, null, 'x', 10],
    [],
    [2, null, 'late', null, 20],
  ]);
  expect(loaded.types).toEqual({ id: 'BIGINT', remark: 'VARCHAR', column_3: 'VARCHAR', ID_2: 'BIGINT' });
  expect(tuples(loaded)).toEqual([
    ['1', null, 'x', '10'],
    ['2', 'late', null, '20'],
  ]);
  expect(loaded.rows.map((row) => row._source_row)).toEqual(['2', '4']);
});

test('a cell keeps its exact value, and its format says what it is', async () => {
  const cells = {
    sum: [0.1 + 0.2, 0.30000000000000004],
    point: [1.234, 1.234],
    share: [formatted(0.075, '0.0%'), 0.075],
    zip: [formatted(1067, '00000'), '01067'],
    code: ['007', '007'],
    moment: [formatted(45730.999988426, 'yyyy-mm-dd h:mm AM/PM'), '2025-03-14 23:59:59'],
    hidden_time: [formatted(45730.5, 'yyyy-mm-dd'), '2025-03-14 12:00:00'],
    time: [formatted(0.40625, 'h:mm'), '09:45:00'],
    duration: [formatted(1.5104166666666667, '[h]:mm'), '36:15:00'],
    before_fault: [formatted(59, 'yyyy-mm-dd'), '1900-02-28'],
    fault: [formatted(60, 'yyyy-mm-dd'), '1900-02-29'],
    after_fault: [formatted(61, 'yyyy-mm-dd'), '1900-03-01'],
    flag: [true, true],
    cached: [{ t: 'n', v: 2.5, f: '5/2' }, 2.5],
  };
  const loaded = await load([Object.keys(cells), Object.values(cells).map(([cell]) => cell)]);
  expect(tuples(loaded)).toEqual([Object.values(cells).map(([, value]) => value)]);
  expect(loaded.warnings).toEqual([]);
});

test('errors and uncomputed formulas are reported, and the declared range is ignored', async () => {
  const text = (words) => `<c t="inlineStr"><is><t>${words}</t></is></c>`;
  const bytes = await workbookOfXml(`<dimension ref="A1:A1"/><sheetData>
    <row r="1">${text('id')}${text('ratio')}</row>
    <row r="2"><c><v>1</v></c><c t="e"><f>1/0</f><v>#DIV/0!</v></c></row>
    <row r="3"><c><v>2</v></c><c><f>A3*2</f><v></v></c></row>
    <row r="1048576"><c><v>3</v></c><c><v>0.5</v></c></row>
    </sheetData><hyperlinks><hyperlink ref="A1:XFD1048576" location="A1"/></hyperlinks>`);
  const loaded = await loadFiles({ 'a.xlsx': bytes });
  expect(tuples(loaded)).toEqual([
    ['1', null],
    ['2', null],
    ['3', 0.5],
  ]);
  expect(said(loaded)).toMatch(/^2: .*error value.* B2 \(#DIV\/0!\).*\n3: .*no saved result.* B3 \(=A3\*2\)/);
});

const REPORT = {
  rows: [
    ['Sales by region'],
    ['Region', 'Firm', 2024, null, 2025],
    [null, null, 'Units', 'Net\nvalue', 'Units', 'Net value'],
    ['North', 'Aral', 1, 10, 2, 20],
    [null, 'Total', 3, 30, 4, 40],
    ['North total', null, 4, 40, 6, 60],
    ['South', 'Eni', 5, 50, 6, 60],
    ['Total', null, 9, 90, 12, 120],
    ['Source: the ledger'],
  ],
  merges: ['A1:F1', 'A2:A3', 'B2:B3', 'C2:D2', 'E2:F2', 'A4:A5'],
};

test('a report gives its data, and accounts for its title, totals and footer', async () => {
  const loaded = await load(REPORT);
  expect(Object.keys(loaded.types)).toEqual([
    'Region',
    'Firm',
    '2024 Units',
    '2024 Net value',
    '2025 Units',
    '2025 Net value',
  ]);
  expect(tuples(loaded).map((row) => row.slice(0, 3))).toEqual([
    ['North', 'Aral', '1'],
    ['North', 'Total', '3'],
    ['South', 'Eni', '5'],
  ]);
  expect(loaded.rejects).toMatchObject([{ line: '6', raw: 'North total | 4 | 40 | 6 | 60' }]);
  expect(said(loaded)).toMatch(/1: 1 row above the table[^]*8: 2 rows below the table .*"Total \| 9/);
});

test('options overrule what would be detected', async () => {
  const files = { skip_rows: 3, header_rows: 0, footer_rows: 0, text_columns: ['column_3'] };
  const loaded = await load(REPORT, { files });
  expect(loaded.rows.map((row) => row._source_row)).toEqual(['4', '5', '6', '7', '8', '9']);
  expect(loaded.types).toMatchObject({ column_3: 'VARCHAR', column_4: 'BIGINT' });

  const unmerged = [
    ['Region', 'Plan', null],
    [null, 'low', 'high'],
    ['North', 1, 2],
    ['South', 3, 4],
  ];
  const joined = await load(unmerged, { keep: 'record', files: { header_rows: 2, footer_rows: 1 } });
  expect(tuples(joined)).toEqual([['{"Region":"North","Plan low":"1","Plan high":"2"}']]);
});

test('groups of columns need no merged cells, and a merge hides what lies under it', async () => {
  const groups = [
    ['Firm', 'Plan', null, 'Fact'],
    [null, 'low', 'high', 'low', 'high', 'mean', 'n'],
    ['Eni', 1, 2, 3, 4, 5, 6],
  ];
  const grouped = await load(groups);
  expect((await load(groups, { files: { skip_rows: 0 } })).values).toEqual(grouped.values);
  expect(Object.keys(grouped.types).slice(0, 4)).toEqual(['Firm', 'Plan low', 'Plan high', 'Fact low']);
  const hiding = await load({
    rows: [
      ['Firm', 'Net'],
      [null, 'Old name'],
      ['Eni', 1],
    ],
    merges: ['B1:B2'],
  });
  expect(hiding.values).toEqual([{ Firm: 'Eni', Net: '1' }]);
});

test('an option settles numbers stored as text, and leaves true numbers alone', async () => {
  const rows = [['item', 'price'], [], ['a', 1.234], ['b', '1.234']];
  const open = await load(rows);
  expect(open.types.price).toBe('VARCHAR');
  expect(open.warnings).toContainEqual(
    expect.objectContaining({ line: 4, hint: expect.stringContaining('files.decimal') }),
  );
  const settled = await load(rows, { files: { decimal: ',' } });
  expect(settled.values.map(({ price }) => price)).toEqual([1.234, 1234]);
});

test('a sheet with no header loses no row, and says so', async () => {
  const loaded = await load([
    ['North', 1],
    ['South', 2],
  ]);
  expect(loaded.values.map((row) => row.column_1)).toEqual(['North', 'South']);
  expect(loaded.warnings).toMatchObject([{ hint: expect.stringContaining('files.header_rows') }]);
});

test('sheets that are not read are named, hidden ones too', async () => {
  const table = (value) => [
    ['name', 'n'],
    [value, 1],
  ];
  const files = {
    'a.xlsx': workbook({
      Old: { rows: table('old'), hidden: true },
      Empty: [],
      Now: table('now'),
      Plan: table('plan'),
    }),
  };
  const chosen = await loadFiles(files);
  expect(chosen.values[0].name).toBe('now');
  expect(said(chosen)).toContain('also data in "Old" (hidden), "Plan"');
  const named = await loadFiles(files, { files: { sheet: 'plan' } });
  expect([named.values[0].name, named.warnings]).toEqual(['plan', []]);
  expect(said(await loadFiles(files, { files: { sheet: 5 } }))).toContain('no sheet 5');
});
