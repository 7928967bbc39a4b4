import type { Problem } from '../../../errors.ts';
import { fold } from '../../typing/names.ts';
import type { ReadOptions } from '../part.ts';
import { type Cell, type CellKind, isNumber } from './cell.ts';
import { copyHeader, quote, TEXT_MARK } from './copy.ts';
import { excerpt, rowText } from './table-remarks.ts';
import type { Table } from './table.ts';
import { ValuelessCells } from './valueless.ts';
import type { Row, Sheet } from './workbook.ts';

export type ValueKind = Exclude<CellKind, 'error' | 'uncomputed'>;

export interface CopiedColumn {
  name: string;
  kinds: ValueKind[];
}

/** Writes each row of the body as its verdict, sheet row and raw text, and then its cells. */
export function copyTable(sheet: Sheet, table: Table, options: ReadOptions, write: (text: string) => void) {
  const places = new Map(table.columns.map((column, at) => [column, at]));
  // The first cell of each kind, for each column.
  const seen = table.columns.map(() => new Map<ValueKind, { line: number; text: string }>());
  const valueless = new ValuelessCells(sheet.name);
  const merged = new MergedDown(sheet);

  write(copyHeader(table.columns.length + 3));
  for (const row of table.body()) {
    const values = table.columns.map(() => '');
    const reason = table.rejects.get(row.number);
    for (const cell of reason ? [] : merged.fill(row)) {
      const at = places.get(cell.column) ?? 0;
      const { kind, text } = cell;
      if (kind === 'error' || kind === 'uncomputed') valueless.add(row.number, kind, cell);
      else {
        if (!seen[at]?.has(kind)) seen[at]?.set(kind, { line: row.number, text });
        values[at] = quote(kind === 'text' ? TEXT_MARK + text : text);
      }
    }
    write(`${reason ?? ''},${row.number},${reason ? quote(rowText(row)) : ''},${values.join(',')}\n`);
  }

  const columns = table.names.map((name, at): CopiedColumn => ({
    name,
    kinds: [...(seen[at]?.keys() ?? [])].sort(),
  }));
  const mixed = columns.flatMap(({ name, kinds }, at): Problem[] => {
    const example = seen[at]?.get('text');
    if (
      options.keep === 'record' ||
      options.keep === 'raw' ||
      options.text_columns?.map(fold).includes(fold(name))
    )
      return [];
    if (!example || !kinds.some((kind) => kind !== 'text' && kind !== 'literal')) return [];
    const message = `Column "${name}" has text, such as ${excerpt(example.text)}, among cells that are not text.`;
    const hint =
      'It has a type only if that text fits it. To keep it as text, list it under `files.text_columns`.';
    return [{ line: example.line, message, hint }];
  });
  return { columns, notes: [...valueless.notes(), ...merged.notes, ...mixed] };
}

/** A label that is merged over several rows holds for each of them. A number does not, or sums would count it again. */
class MergedDown {
  readonly notes: Problem[] = [];
  private open: { cell: Cell; bottom: number }[] = [];

  constructor(private readonly sheet: Sheet) {}

  fill({ number, cells }: Row): Cell[] {
    this.open = this.open.filter(({ bottom }) => bottom >= number);
    const carried = this.open.map(({ cell }) => cell);
    for (const cell of cells) {
      const { bottom } = this.sheet.span(number, cell.column);
      if (bottom === number) continue;
      if (!isNumber(cell)) this.open.push({ cell, bottom });
      this.notes[0] ??= {
        line: number,
        message:
          'Cells are merged over several rows. Text and dates repeat in each row, and a number stays in the first.',
      };
    }
    return carried.length > 0 ? [...carried, ...cells] : cells;
  }
}
