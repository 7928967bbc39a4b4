import type { Command } from 'commander';
import { parseCount, parseVersion, withLakehouse } from '../context.ts';

interface DiffOptions {
  key?: string[] | false;
  limit: number;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command('diff')
    .description('compare two versions of a table, row by row')
    .argument('<table>', 'as schema.table')
    .argument('<a>', 'the version to start from', parseVersion)
    .argument('<b>', 'the version to compare it with', parseVersion)
    .option(
      '--key <columns>',
      "pair rows by these columns, as a,b (default: the model's unique key)",
      (text) => text.split(',').map((name) => name.trim()),
    )
    .option('--no-key', 'pair no rows: a changed row is then one removed and one added')
    .option(
      '--limit <count>',
      'list at most this many of each kind; the counts are always whole',
      parseCount,
      100,
    )
    .option('--json', 'print the differences as JSON')
    .action((table: string, from: number, to: number, { key, limit, json }: DiffOptions, command: Command) =>
      withLakehouse(command, async (lakehouse, signal) => {
        const [{ diffVersions }, { printDiff, printDiffJson }] = await Promise.all([
          import('../../engine/query/diff/diff.ts'),
          import('../output/diff-report.ts'),
        ]);
        const request = { table, from, to, key: key === false ? [] : key };
        await lakehouse.database.withSession(async (session) => {
          const diff = await diffVersions(lakehouse, session, request);
          await (json ? printDiffJson : printDiff)({ session, request, limit, ...diff });
        }, signal);
      }),
    );
}
