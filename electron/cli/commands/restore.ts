import type { Command } from 'commander';
import { parseVersion, withLakehouse } from '../context.ts';
import { printJson } from '../output/terminal.ts';
import { plural } from '../output/units.ts';

export function register(program: Command): void {
  program
    .command('restore')
    .description('bring back an earlier version of a table, as a new version')
    .argument('<table>', 'as schema.table')
    .argument('<version>', 'the version to bring back', parseVersion)
    .option('--json', 'print the outcome as JSON')
    .action((name: string, wanted: number, { json }: { json?: boolean }, command: Command) =>
      withLakehouse(command, async (lakehouse) => {
        const { restoreTable } = await import('../../engine/run/restore.ts');
        const { outlook, ...outcome } = await restoreTable(lakehouse, name, wanted);
        const { table, restored, version, rows } = outcome;
        if (json) printJson(outcome);
        else
          console.log(
            `Restored version ${restored} of ${table} as version ${version}: ${plural(rows, 'row')}.`,
          );
        console.error(outlook.join('\n'));
      }),
    );
}
