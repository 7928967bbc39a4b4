import type { Command } from 'commander';
import { withLakehouse } from '../context.ts';
import { printTable } from '../output/table.ts';
import { printJson, printProblem } from '../output/terminal.ts';
import { count, size, utcTime } from '../output/units.ts';

export function register(program: Command): void {
  program
    .command('tables')
    .description("list the lake's tables and views")
    .option('--json', 'print them as JSON, with their columns')
    .action(({ json }: { json?: boolean }, command: Command) =>
      withLakehouse(command, async ({ lake }) => {
        const { surveyTables } = await import('../../engine/query/list-tables.ts');
        const { tables, unreadable } = await surveyTables(lake);
        for (const { name, failure } of unreadable) {
          printProblem('warning', { ...failure, message: `${name} is left out. ${failure.message}` });
        }
        for (const { name } of tables.filter(({ stale }) => stale)) {
          printProblem('warning', { message: `${name} is stale: it keeps rows that an earlier SQL built.` });
        }
        if (json)
          return printJson(tables.map(({ updatedAt, ...table }) => ({ ...table, updated_at: updatedAt })));
        if (tables.length + unreadable.length === 0)
          return console.error('The lake has no tables yet. "tarn run" builds them.');
        printTable(
          ['Table', 'Rows>', 'Size>', 'Files>', 'Version>', 'Updated (UTC)'],
          tables.map(({ name, rows, bytes, files, version, updatedAt }) => [
            name,
            ...(rows === null ? ['view', '', ''] : [count(rows), size(bytes), count(files)]),
            String(version),
            utcTime(updatedAt),
          ]),
        );
      }),
    );
}
