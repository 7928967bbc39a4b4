import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { Option, type Command } from 'commander';
import { TarnError } from '../../engine/errors.ts';
import type { Lakehouse } from '../../engine/workspace/lakehouse.ts';
import { withLakehouse } from '../context.ts';
import { print } from '../output/print.ts';

const TEXT_FORMATS = ['table', 'csv', 'json'] as const;

type TextFormat = (typeof TEXT_FORMATS)[number];

interface Options {
  format?: TextFormat;
  output?: string;
}

export function register(program: Command): void {
  program
    .command('sql')
    .description('run one read-only query on the lake')
    .argument('<query>', 'a SELECT; name tables as schema.table')
    .addOption(
      new Option('--format <format>', "default: by the output file's ending, else table").choices(
        TEXT_FORMATS,
      ),
    )
    .option('--output <file>', 'write the result to this file: .csv, .json, .parquet or .xlsx')
    .action((query: string, { format, output }: Options, command: Command) =>
      withLakehouse(command, (lakehouse, signal) =>
        output
          ? save(lakehouse, query, output, format, signal)
          : render(lakehouse, query, format ?? 'table', (text) => print(text, signal), signal),
      ),
    );
}

async function render(
  lakehouse: Lakehouse,
  query: string,
  format: TextFormat,
  write: (text: AsyncIterable<string>) => Promise<void>,
  signal: AbortSignal,
): Promise<void> {
  const [{ streamQuery }, { csvText, jsonText }, { tableText }] = await Promise.all([
    import('../../engine/query/stream-query.ts'),
    import('../../engine/query/text-formats.ts'),
    import('../output/result-table.ts'),
  ]);
  const toText = { table: tableText, csv: csvText, json: jsonText }[format];
  await streamQuery(lakehouse, query, (result) => write(toText(result)), signal);
}

async function save(
  lakehouse: Lakehouse,
  query: string,
  path: string,
  chosen: TextFormat | undefined,
  signal: AbortSignal,
): Promise<void> {
  const [{ EXPORT_FORMATS, exportResult }, { writeWhole }, { Result }, { userQuery }, { queryStart }] =
    await Promise.all([
      import('../../engine/query/export/export.ts'),
      import('../../engine/query/export/destination.ts'),
      import('../../engine/query/results/result.ts'),
      import('../../engine/query/stream-query.ts'),
      import('../../engine/compute/statement.ts'),
    ]);
  const { root, database, lake } = lakehouse;
  const ending = extname(path).slice(1).toLowerCase();
  const format = chosen ?? EXPORT_FORMATS.find((name) => name === ending) ?? 'table';

  // A plan is not a SELECT, and so cannot be opened as a result.
  if (format === 'table' || queryStart(query) > 0) {
    if (format === 'parquet' || format === 'xlsx') {
      throw new TarnError('usage', `A plan cannot be saved as ${format}.`, { hint: 'Name a .txt file.' });
    }
    const write = (draft: string) =>
      render(lakehouse, query, format, (text) => writeFile(draft, text), signal);
    return writeWhole(root, path, write, signal);
  }
  const result = await Result.open(database, { ...userQuery(lake, query), evaluate: 'once' }, signal);
  try {
    const view = { sort: [], filters: [] };
    const { notice } = await exportResult(result, { root, path, format, view }, signal);
    if (notice) console.error(notice);
  } finally {
    await result.close();
  }
}
