import type { Command } from 'commander';
import { withLakehouse } from '../context.ts';
import { printJson } from '../output/terminal.ts';
import { plural } from '../output/units.ts';

export function register(program: Command): void {
  program
    .command('attach')
    .description("read someone else's Delta, Iceberg or Parquet folder as external.NAME")
    .argument('<name>', 'the name that it gets in the schema external')
    .argument('<location>', 'a folder, or s3://bucket/prefix')
    .option('--json', 'print the outcome as JSON')
    .action((name: string, location: string, { json }: { json?: boolean }, command: Command) =>
      withLakehouse(command, async (lakehouse) => {
        const { attachTable } = await import('../../engine/workspace/attach.ts');
        const { fullLocation } = await import('../../engine/workspace/attached-settings.ts');
        const outcome = await attachTable(lakehouse, name, location && fullLocation('.', location));
        if (json) return printJson(outcome);
        const { table, format, rows, columns } = outcome;
        console.log(
          `Attached ${table} (${format}, read-only): ${plural(rows, 'row')}, ${plural(columns, 'column')}.`,
        );
      }),
    );
  program
    .command('detach')
    .description('forget an attached table, and leave its files as they are')
    .argument('<name>', 'as NAME or external.NAME')
    .action((name: string, _: unknown, command: Command) =>
      withLakehouse(command, async (lakehouse) => {
        const { detachTable } = await import('../../engine/workspace/attach.ts');
        console.log(`Detached ${(await detachTable(lakehouse, name)).table}. Its files are untouched.`);
      }),
    );
}
