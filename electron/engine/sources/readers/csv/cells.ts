import { MISSING } from '../../typing/cells/kinds.ts';

export type CellClass = 'empty' | 'year' | 'number' | 'date' | 'text';

/** A rough guess, good enough to tell names from data. Types are settled elsewhere, from every value. */
export function cellClass(cell: string): CellClass {
  const value = cell.trim();
  if (!value || MISSING.includes(value.toLowerCase())) return 'empty';
  if (/^(19|20)\d\d$/.test(value)) return 'year';
  if (
    /^(\d{1,4}[-/.]\d\d?[-/.]\d\d(\d\d)?|\d{4}[-/.]\d\d?[-/.]\d|\d\d?[- ][a-z]{3,9}[- ]\d{2,4})($|[T ]\d)/i.test(
      value,
    )
  )
    return 'date';
  return /^[-−+(]?\p{Sc}?\d[\d.,'’\s]*(e[+-]\d+)?[-)%\p{Sc}]?$/iu.test(value) ? 'number' : 'text';
}

export function isValue(cell: string): boolean {
  return !['empty', 'text'].includes(cellClass(cell));
}

export function filled(cells: readonly string[]): string[] {
  return cells.filter((cell) => cell.trim());
}

/** The class of each column in which nearly all of `rows` hold numbers, or dates. */
export function valueColumns(rows: readonly string[][], width: number): (CellClass | undefined)[] {
  return Array.from({ length: width }, (_, at) => {
    const classes = rows.map((cells) => cellClass(cells[at] ?? '')).filter((each) => each !== 'empty');
    const values = classes.filter((each) => each !== 'text');
    if (values.length <= classes.length * 0.7) return undefined;
    return values.includes('number') ? 'number' : values[0];
  });
}
