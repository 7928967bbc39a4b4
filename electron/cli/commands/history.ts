import type { Command } from 'commander';
import { parseCount, withLakehouse } from '../context.ts';
import { printTable } from '../output/table.ts';
import { printJson } from '../output/terminal.ts';
import { count, utcTime } from '../output/units.ts';

export function register(program: Command): void {
  program
    .command('history')
    .description("list a table's versions, newest first")
    .argument('<table>', 'as schema.table')
    .option('--limit <count>', 'show only this many', parseCount)
    .option('--json', 'print them as JSON')
    .action((name: string, { limit, json }: { limit?: number; json?: boolean }, command: Command) =>
      withLakehouse(command, async ({ lake }) => {
        const { existingTable } = await import('../../engine/query/list-tables.ts');
        const { table } = await existingTable(lake, name);
        const commits = (await table.history(limit)).map(
          ({ version, timestamp, operation, details, ...commit }) => ({
            version,
            timestamp,
            operation,
            rows_added: commit.rowsAdded,
            rows_removed: commit.rowsRemoved,
            run_id: typeof details.runId === 'string' ? details.runId : undefined,
            reason: typeof details.reason === 'string' ? details.reason : undefined,
          }),
        );
        if (json) return printJson(commits);
        printTable(
          ['Version>', 'Time (UTC)', 'Operation', 'Rows added>', 'Rows removed>', 'Run', 'Reason'],
          commits.map((commit) => [
            String(commit.version),
            utcTime(commit.timestamp),
            commit.operation,
            ...[commit.rows_added, commit.rows_removed].map((rows) =>
              rows === undefined ? '' : count(rows),
            ),
            commit.run_id ?? '',
            commit.reason ?? '',
          ]),
        );
      }),
    );
}
