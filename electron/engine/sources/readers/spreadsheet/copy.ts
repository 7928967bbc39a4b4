import { literal } from '../../../compute/sql.ts';
import { fileArguments } from '../staging.ts';
import { MAX_RECORD_BYTES } from '../text/text-scan.ts';

// Cells travel from the worker to DuckDB as a CSV file in the scratch folder.

/** Comes before a text cell of a table, to tell the text 1.5 from the number. */
export const TEXT_MARK = "'";

/** DuckDB takes the first line break for the file's line end, even one inside a cell: hence a header. */
export function copyHeader(columns: number): string {
  return `${','.repeat(columns - 1)}header\n`;
}

export function quote(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

/** A SELECT of `file` and the columns, given by name with their types. */
export function selectCopies(paths: readonly string[], columns: Record<string, string>): string {
  const types = Object.entries(columns).map(([name, type]) => `${literal(name)}: ${literal(type)}`);
  return `SELECT file_index::INTEGER AS file, * FROM read_csv(${fileArguments(paths)}, auto_detect = false,
    header = true, delim = ',', quote = '"', escape = '"', columns = {${types.join(', ')}}, strict_mode = true,
    compression = 'none', max_line_size = ${MAX_RECORD_BYTES}, buffer_size = ${2 * MAX_RECORD_BYTES})`;
}
