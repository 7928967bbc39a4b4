import { escapeXml, NUMBER_FORMATS } from './xlsx-cells.ts';

// The fixed parts of a workbook, as ECMA-376 defines them.

const SCHEMAS = 'http://schemas.openxmlformats.org';
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const CONTENT_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
const FIRST_CUSTOM_FORMAT = 164;

export const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
export const SPREADSHEET = `${SCHEMAS}/spreadsheetml/2006/main`;

export const sheetPath = (number: number) => `worksheets/sheet${number}.xml`;

/** Every part but the sheets, by its path in the archive. `sheets` are their numbers, from 1. */
export function workbookParts(sheets: number[]): Record<string, string> {
  const override = (path: string, type: string) =>
    `<Override PartName="/xl/${path}" ContentType="${CONTENT_TYPE}.${type}+xml"/>`;
  return {
    '[Content_Types].xml': [
      `<Types xmlns="${SCHEMAS}/package/2006/content-types">`,
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
      '<Default Extension="xml" ContentType="application/xml"/>',
      override('workbook.xml', 'sheet.main'),
      override('styles.xml', 'styles'),
      ...sheets.map((number) => override(sheetPath(number), 'worksheet')),
      '</Types>',
    ].join(''),
    '_rels/.rels': relationships([{ type: 'officeDocument', target: 'xl/workbook.xml' }]),
    'xl/workbook.xml': [
      `<workbook xmlns="${SPREADSHEET}" xmlns:r="${RELATIONSHIPS}"><sheets>`,
      ...sheets.map((number) => `<sheet name="Sheet${number}" sheetId="${number}" r:id="rId${number}"/>`),
      '</sheets></workbook>',
    ].join(''),
    'xl/_rels/workbook.xml.rels': relationships([
      ...sheets.map((number) => ({ type: 'worksheet', target: sheetPath(number) })),
      { type: 'styles', target: 'styles.xml' },
    ]),
    'xl/styles.xml': styles(),
  };
}

function relationships(links: { type: string; target: string }[]): string {
  const items = links.map(
    ({ type, target }, index) =>
      `<Relationship Id="rId${index + 1}" Type="${RELATIONSHIPS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join('')}</Relationships>`;
}

function styles(): string {
  const list = (tag: string, items: string[]) => `<${tag} count="${items.length}">${items.join('')}</${tag}>`;
  const font = (weight: string) => `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`;
  const fill = (pattern: string) => `<fill><patternFill patternType="${pattern}"/></fill>`;
  const style = (format: number, fontId: number, rest = '') =>
    `<xf numFmtId="${format}" fontId="${fontId}" fillId="0" borderId="0" ${rest}/>`;
  const formats = NUMBER_FORMATS.map((code, index) => ({ code, id: FIRST_CUSTOM_FORMAT + index }));
  return [
    `<styleSheet xmlns="${SPREADSHEET}">`,
    list(
      'numFmts',
      formats.map(({ id, code }) => `<numFmt numFmtId="${id}" formatCode="${escapeXml(code)}"/>`),
    ),
    list('fonts', [font(''), font('<b/>')]),
    list('fills', [fill('none'), fill('gray125')]),
    list('borders', ['<border><left/><right/><top/><bottom/><diagonal/></border>']),
    list('cellStyleXfs', [style(0, 0)]),
    list('cellXfs', [
      style(0, 0, 'xfId="0"'),
      style(0, 1, 'xfId="0" applyFont="1" quotePrefix="1"'),
      style(0, 0, 'xfId="0" quotePrefix="1"'),
      ...formats.map(({ id }) => style(id, 0, 'xfId="0" applyNumberFormat="1"')),
    ]),
    list('cellStyles', ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
    '</styleSheet>',
  ].join('');
}
