import { writeFile } from 'node:fs/promises';
import type { View } from '../results/arrangement.ts';
import { readBatches } from '../results/batches.ts';
import { field, forDriver, withDistinctNames } from '../results/columns.ts';
import type { Result } from '../results/result.ts';
import type { QueryResult } from '../stream-query.ts';
import { guardedCsvText, jsonText } from '../text-formats.ts';
import { writeWhole } from './destination.ts';
import { writeParquet } from './parquet.ts';

export const EXPORT_FORMATS = ['csv', 'parquet', 'xlsx', 'json'] as const;

export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface ExportRequest {
  /** The workspace, whose lake the file must stay out of. */
  root: string;
  path: string;
  format: ExportFormat;
  view: View;
  onProgress?: (fraction: number) => void;
}

export interface Exported {
  rowCount: number;
  /** Something about the file that the user would not expect. */
  notice?: string;
}

/** Writes every row of a view of a result to a file, a batch at a time. */
export function exportResult(
  result: Result,
  request: ExportRequest,
  signal?: AbortSignal,
): Promise<Exported> {
  const { root, path, format, view, onProgress = () => {} } = request;
  const { columns } = result;
  const write = (draft: string) =>
    result.arranged(view, async (arrangement) => {
      const select = await arrangement.all(signal);
      const rowCount = await arrangement.count(signal);
      return result.withSession(async (session): Promise<Exported> => {
        if (format === 'parquet') {
          await writeParquet(session, select, columns, draft, onProgress);
          return { rowCount };
        }
        const list = columns.map(({ type }, index) => forDriver(field(index), type)).join(', ');
        const batches = counted(readBatches(session, `SELECT ${list} FROM (${select})`, rowCount), (done) =>
          onProgress(done / rowCount),
        );
        try {
          return { rowCount, notice: await writeRows({ columns, rowCount, batches }, format, draft) };
        } finally {
          // A read may still be under way if the disk failed, and must end before its connection closes.
          await batches.return(undefined);
        }
      }, signal);
    });
  return writeWhole(root, path, write, signal);
}

async function writeRows(
  rows: QueryResult,
  format: Exclude<ExportFormat, 'parquet'>,
  path: string,
): Promise<string | undefined> {
  if (format === 'xlsx') return (await import('./xlsx.ts')).writeXlsx(rows, path);
  const text =
    format === 'csv' ? guardedCsvText(rows) : jsonText({ ...rows, columns: withDistinctNames(rows.columns) });
  await writeFile(path, text);
  return undefined;
}

async function* counted<T>(batches: AsyncIterable<T[]>, report: (rows: number) => void): AsyncGenerator<T[]> {
  let rows = 0;
  for await (const batch of batches) {
    report((rows += batch.length));
    yield batch;
  }
}
