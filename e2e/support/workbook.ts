import { buffer } from 'node:stream/consumers';
import { utils, write } from '@e965/xlsx';
import { ZipFile } from 'yazl';

/**
 * A workbook's bytes. Each sheet is a list of rows, or `{ rows, origin, merges, hidden }`.
 * A cell is a value, null, or a SheetJS cell such as `formatted` gives.
 */
export function workbook(sheets, { bookType = 'xlsx', date1904 = false } = {}): Buffer {
  const book = { ...utils.book_new(), Workbook: { WBProps: { date1904 }, Sheets: [] } };
  for (const [name, content] of Object.entries(sheets)) {
    const { rows, origin = 'A1', merges = [], hidden } = Array.isArray(content) ? { rows: content } : content;
    const sheet = utils.sheet_add_aoa(utils.aoa_to_sheet([[]]), structuredClone(rows), { origin });
    sheet['!merges'] = merges.map((range) => utils.decode_range(range));
    utils.book_append_sheet(book, sheet, name);
    book.Workbook.Sheets.push({ Hidden: hidden ? 1 : 0 });
  }
  return write(book, { type: 'buffer', bookType });
}

export function formatted(number: number, format: string) {
  return { t: 'n', v: number, z: format };
}

export function zipOf(files: Record<string, string | Buffer>): Promise<Buffer> {
  const zip = new ZipFile();
  for (const [name, content] of Object.entries(files)) zip.addBuffer(Buffer.from(content), name);
  zip.end();
  return buffer(zip.outputStream);
}

/** An xlsx file around one sheet's XML, for what SheetJS would not write. With no XML, the sheet is missing. */
export function workbookOfXml(sheetXml?: string): Promise<Buffer> {
  const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
  return zipOf({
    '[Content_Types].xml':
      '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"></Types>',
    'xl/workbook.xml': `<workbook ${main}><sheets><sheet name="Data" sheetId="1"/></sheets></workbook>`,
    ...(sheetXml && { 'xl/worksheets/sheet1.xml': `<worksheet ${main}>${sheetXml}</worksheet>` }),
  });
}
