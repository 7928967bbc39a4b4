import type { Command } from 'commander';
import { TarnError } from '../../engine/errors.ts';
import type { Amount, MaintenanceReport } from '../../engine/run/maintain/report.ts';
import { withLakehouse } from '../context.ts';
import { printTable } from '../output/table.ts';
import { printJson, printProblem } from '../output/terminal.ts';
import { count, plural, size, utcTime } from '../output/units.ts';

interface Options {
  dryRun?: boolean;
  expire?: boolean;
  keepVersions?: string;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command('maintain')
    .description('compact small files, and remove old versions and the leftovers of crashed runs')
    .argument('[pipeline]', 'only the tables of this pipeline (default: the whole lake)')
    .option('--expire', 'also delete the rows that are past their retention')
    .option('--keep-versions <time>', 'how long replaced versions stay readable (default: as set, or 7d)')
    .option('--dry-run', 'say what would be done, and change nothing')
    .option('--json', 'print the report as JSON')
    .action((pipeline: string | undefined, options: Options, command: Command) =>
      withLakehouse(command, async (lakehouse, signal) => {
        const { dryRun = false, expire } = options;
        const { maintain } = await import('../../engine/run/maintain/maintain.ts');
        const keepVersions = await parseWindow(options.keepVersions);
        const report = await maintain(lakehouse, { pipeline, dryRun, expire, keepVersions }, { signal });
        if (options.json) printJson({ dry_run: dryRun, ...report });
        else printReport(report, dryRun);
        for (const { table, notes, errors } of report.tables) {
          for (const note of notes) printProblem('warning', { message: `${table}: ${note}` });
          for (const error of errors)
            printProblem('error', { ...error, message: `${table}: ${error.message}` });
          if (errors.length > 0) process.exitCode = 1;
        }
      }),
    );
}

async function parseWindow(text: string | undefined): Promise<number | undefined> {
  const { spanSchema } = await import('../../engine/duration.ts');
  const { data, success } = spanSchema.optional().safeParse(text);
  if (success) return data;
  throw new TarnError('usage', `"${text}" is not a length of time.`, { hint: 'Write 7d, 12h or 0s.' });
}

function printReport({ tables, scratch }: MaintenanceReport, dryRun: boolean): void {
  const amount = (each?: Amount) => (each ? `${plural(each.files, 'file')}, ${size(each.bytes)}` : '');
  const rows = [
    ...tables.map(({ table, compaction, vacuum, log, leftovers }) => [
      table,
      compaction ? `${count(compaction.from)} files into ${count(compaction.to)}` : '',
      ...[vacuum, log, leftovers].map(amount),
    ]),
    ['.tarn/tmp', '', '', '', amount(scratch)],
  ].filter((row) => row.slice(1).some(Boolean));
  if (rows.length === 0) console.log('No files to compact or remove.');
  else printTable(['Table', 'Compaction>', 'Old versions>', 'Log>', 'Leftovers>'], rows);
  for (const { table, expiry } of tables) {
    if (!expiry) continue;
    const which = `${plural(expiry.rows, 'row')} with ${expiry.column} before ${utcTime(expiry.before)} UTC`;
    console.log(`${table}: ${expiry.deleted ? 'deleted' : '--expire deletes'} ${which}.`);
  }
  if (dryRun) console.log('This was a dry run: nothing has changed.');
}
