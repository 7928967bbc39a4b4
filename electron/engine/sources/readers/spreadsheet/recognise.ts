/** A zip archive, a compound file, and the bare record streams of Excel 2 to 4. */
const SIGNATURE = /^(504b0304|d0cf11e0|09(0004|0206|0406)00)/;

/** Whether a file is in one of the containers of workbooks. Only opening it tells what the container holds. */
export function mayBeWorkbook(head: Buffer): boolean {
  return SIGNATURE.test(head.toString('hex', 0, 4));
}

/** Excel 2003 XML, or the HTML table that web applications hand out as an .xls file. */
export function isMarkupWorkbook(head: string, isCalledWorkbook: boolean): boolean {
  if (!head.trimStart().startsWith('<')) return false;
  if (/<(\w+:)?Workbook\s/.test(head) && head.includes('schemas-microsoft-com:office:spreadsheet'))
    return true;
  return isCalledWorkbook && /<table[\s>]/i.test(head);
}
