import { printable } from './terminal.ts';

export interface TableColumn {
  title: string;
  align?: 'left' | 'right';
}

export function formatTable(columns: readonly TableColumn[], rows: readonly (readonly string[])[]): string {
  const oneLine = (text: string) => printable(text).replaceAll('\n', '\\n');
  const header = columns.map(({ title }) => oneLine(title));
  const body = rows.map((row) => row.map(oneLine));
  const widths = header.map((title, index) =>
    body.reduce((widest, row) => Math.max(widest, row[index]?.length ?? 0), title.length),
  );
  const line = (cells: string[]) =>
    widths
      .map((width, index) => {
        const cell = cells[index] ?? '';
        return columns[index]?.align === 'right' ? cell.padStart(width) : cell.padEnd(width);
      })
      .join('  ')
      .trimEnd();
  return [header, widths.map((width) => '─'.repeat(width)), ...body].map(line).join('\n');
}

/** A title that ends in `>` is aligned to the right. */
export function printTable(titles: readonly string[], rows: readonly (readonly string[])[]): void {
  const columns = titles.map((title): TableColumn => ({
    title: title.replace(/>$/, ''),
    align: title.endsWith('>') ? 'right' : 'left',
  }));
  console.log(formatTable(columns, rows));
}
