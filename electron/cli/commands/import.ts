import { basename } from 'node:path';
import type { Command } from 'commander';
import type { FileAccount, ImportReport } from '../../engine/run/import/import-files.ts';
import { collect, withLakehouse } from '../context.ts';
import { printable, printJson, printProblem } from '../output/terminal.ts';
import { count, plural } from '../output/units.ts';

interface Options extends Record<string, unknown> {
  as: string;
  pipeline?: string;
  json?: boolean;
  textColumn?: string[];
}

const numberOrText = (text: string) => (/^\d+$/.test(text) ? Number(text) : text);

export function register(program: Command): void {
  program
    .command('import')
    .description('load files into a bronze table, detecting how to read them')
    .argument('<file...>', 'CSV, JSON, JSON Lines, Parquet or workbook files')
    .requiredOption('--as <bronze.name>', 'the table; its source is declared if there is none')
    .option('--pipeline <name>', 'where to declare a new source (default: imports)')
    .option('--format <format>', 'csv, json, jsonl, parquet or spreadsheet')
    .option('--encoding <name>', 'such as windows-1252 or shift_jis')
    .option('--delimiter <character>', 'what separates CSV cells; \\t for a tab')
    .option('--decimal <mark>', 'the decimal mark: . or ,')
    .option('--date-order <order>', 'dmy, mdy or ymd')
    .option('--skip-rows <count>', 'rows above the header', numberOrText)
    .option('--header-rows <count>', '0 for none, or more than 1 to join them', numberOrText)
    .option('--footer-rows <count>', 'rows to leave out at the end', numberOrText)
    .option('--sheet <sheet>', 'its name, or its number from 1', numberOrText)
    .option('--text-column <name>', 'keep this column as text (repeatable)', collect)
    .option('--keep <shape>', 'columns, record or cells')
    .option('--json', 'print the result as JSON')
    .addHelpText('after', '\nReading options are saved with the source, so the next file needs none.')
    .action(
      (paths: string[], { as: table, pipeline, json, textColumn, ...flags }: Options, command: Command) =>
        withLakehouse(command, async (lakehouse, signal) => {
          const { importFiles } = await import('../../engine/run/import/import-files.ts');
          const { findDestination } = await import('../../engine/run/import/destination.ts');
          const named = Object.entries(flags).map(
            ([flag, value]) => [flag.replace(/[A-Z]/g, '_$&').toLowerCase(), value] as const,
          );
          const { saved } = textColumn ? await findDestination(lakehouse, { table, pipeline }) : {};
          const texts = textColumn && [...new Set([...(saved?.text_columns ?? []), ...textColumn])];
          const options = { ...Object.fromEntries(named), text_columns: texts };
          const { expandWildcards } = await import('../wildcards.ts');
          const files = (await expandWildcards(paths)).map((path) => ({ path, name: basename(path) }));
          const report = await importFiles(lakehouse, { files, table, pipeline, options }, { signal });
          printProblems(report);
          if (json) printJson(report);
          else if (report.files.some(({ error }) => !error)) console.log(printable(summary(report)));
          if (report.files.some(({ error }) => error)) process.exitCode = 1;
        }),
    );
}

function printProblems({ files, warnings }: ImportReport): void {
  // The engine names an option by its key in YAML, and here it is a flag.
  const asFlags = (text: string) =>
    text
      .replace('list the column under `files.text_columns`', 'name the column with --text-column')
      .replace(
        /`(?:files\.)?(format|encoding|delimiter|decimal|date_order|\w+_rows|sheet):?( [^`]+)?`/g,
        (...parts: string[]) => `--${parts[1]?.replace('_', '-')}${parts[2] ?? ''}`,
      );
  for (const warning of warnings) printProblem('warning', { ...warning, hint: asFlags(warning.hint ?? '') });
  for (const { error } of files)
    if (error) printProblem('error', { ...error, hint: asFlags(error.hint ?? '') });
}

function summary({ table, files, columns, rejects, loaded, rejected, saved }: ImportReport): string {
  return [
    ...files.flatMap(fileLines),
    ...rejects
      .slice(0, 5)
      .map(({ file, line, reason }) => `rejected ${file}${line ? `:${line}` : ''}: ${reason}`),
    `${table}: ${plural(loaded, 'row')} loaded, ${count(rejected)} rejected${rejected > 0 ? ` (see ${table}_rejected)` : ''}`,
    `  ${columns.map(({ name, type }) => `${name} ${type}`).join(', ')}`,
    ...(saved ? [`The source is saved in ${saved}.`] : []),
  ].join('\n');
}

function fileLines({ file, status, rows, loaded, rejected, detected = {} }: FileAccount): string[] {
  if (status === 'failed') return [];
  if (status === 'unchanged') return [`${file}: already imported, so nothing was added`];
  const options = Object.entries(detected).map(([key, value]) => `${key} ${JSON.stringify(value)}`);
  const ending = status === 'replaced' ? ', in place of its earlier rows' : '';
  return [
    `${file}: ${count(rows)} read, ${count(loaded)} loaded, ${count(rejected)} rejected${ending}`,
    `  ${options.join(', ')}`,
  ];
}
