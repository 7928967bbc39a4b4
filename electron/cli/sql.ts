import { createWriteStream } from 'node:fs';
import { extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Option, type Command } from 'commander';
import { systemCode } from '../engine/errors.ts';
import { withLakehouse } from './context.ts';

type Format = 'table' | 'csv' | 'json';

const FORMAT_OF_ENDING: Record<string, Format> = { '.csv': 'csv', '.json': 'json' };

export function register(program: Command): void {
  program
    .command('sql')
    .description('run one read-only query on the lake')
    .argument('<query>', 'a SELECT; name tables as schema.table')
    .addOption(
      new Option('--format <format>', "default: by the output file's ending, else table").choices([
        'table',
        'csv',
        'json',
      ]),
    )
    .option('--output <file>', 'write the result to this file')
    .action((query: string, { format, output }: { format?: Format; output?: string }, command: Command) =>
      withLakehouse(command, async (lakehouse, signal) => {
        const [{ streamQuery }, { csvText, jsonText }, { tableText }] = await Promise.all([
          import('../engine/query/stream-query.ts'),
          import('../engine/query/text-formats.ts'),
          import('./output/result-table.ts'),
        ]);
        const chosen = format ?? FORMAT_OF_ENDING[extname(output ?? '').toLowerCase()] ?? 'table';
        const render = { table: tableText, csv: csvText, json: jsonText }[chosen];
        await streamQuery(lakehouse, query, (result) => write(render(result), output, signal), signal);
      }),
    );
}

async function write(
  text: AsyncIterable<string>,
  output: string | undefined,
  signal: AbortSignal,
): Promise<void> {
  if (output) return pipeline(text, createWriteStream(output), { signal });
  await pipeline(text, process.stdout, { signal, end: false }).catch((error: unknown) => {
    if (systemCode(error) !== 'EPIPE') throw error;
  });
}
