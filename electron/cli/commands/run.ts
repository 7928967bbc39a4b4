import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import type { Engine } from '../../engine/engines.ts';
import { TarnError } from '../../engine/errors.ts';
import type { RunRequest } from '../../engine/run/prepare.ts';
import type { QuietMemo } from '../../engine/run/quiet/memo.ts';
import type { RunRecord } from '../../engine/run/record/run-record.ts';
import type { BackfillRequest } from '../../engine/schedule/backfill.ts';
import type { Lakehouse } from '../../engine/workspace/lakehouse.ts';
import { collect, collectParam, userSwitches, withLakehouse, workspaceOption } from '../context.ts';
import { printDryRun } from '../output/dry-run.ts';
import { RunDisplay, runSummary } from '../output/run-display.ts';
import { backfillJson, runJson } from '../output/run-json.ts';
import { printJson } from '../output/terminal.ts';
import { engineOption, excludeOption, selectorsOf, type SelectionOptions } from '../selection.ts';

interface Options extends SelectionOptions {
  dryRun?: boolean;
  engine?: Engine;
  param?: Record<string, string>;
  date?: string;
  from?: string;
  to?: string;
  fullRefresh?: boolean;
  allowHistoryLoss?: boolean;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command('run')
    .description('load what is new, and rebuild the tables that it affects')
    .argument('[pipeline]', 'the pipeline to run (default: all)')
    .option('-s, --select <selector>', 'run only these tables: a, +a, a+, gold, tag:t (repeatable)', collect)
    .addOption(excludeOption())
    .option('--param <name=value>', 'set a param for this run (repeatable)', collectParam)
    .option('--date <yyyy-mm-dd>', 'the run date, which models read as run_date')
    .addOption(
      new Option('--from <yyyy-mm-dd>', 'backfill: run once for each date from this one').conflicts('date'),
    )
    .addOption(new Option('--to <yyyy-mm-dd>', 'the last date of the backfill').conflicts('date'))
    .addOption(engineOption())
    .option('--full-refresh', 'rebuild every model from its inputs')
    .option('--allow-history-loss', 'rebuild a model even though rows have expired from its inputs')
    .addOption(
      new Option('--dry-run', 'say what would run and why, and write nothing').conflicts(['from', 'to']),
    )
    .option('--json', 'print the result as JSON')
    .action((pipeline: string | undefined, options: Options, command: Command) => {
      const { param, date, from, to, engine, fullRefresh, allowHistoryLoss, json } = options;
      const select = selectorsOf(options);
      const request = { pipeline, select, params: param, engine, fullRefresh, allowHistoryLoss };
      if (options.dryRun)
        return withLakehouse(command, (lakehouse) => printDryRun(lakehouse, { ...request, date }, json));
      if (from === undefined && to === undefined) return repeatOrRun(command, { ...request, date }, json);
      if (from === undefined || to === undefined)
        throw new TarnError('usage', 'A backfill needs both --from and --to.');
      return withLakehouse(command, (lakehouse, signal) =>
        runRange(lakehouse, { ...request, from, to }, { signal, json }),
      );
    });
}

interface Reporting {
  signal: AbortSignal;
  json?: boolean;
  memo?: QuietMemo;
}

/** If nothing has changed since a run that had nothing to do, the engine is not even loaded. */
async function repeatOrRun(command: Command, request: RunRequest, json?: boolean): Promise<void> {
  const { QuietMemo } = await import('../../engine/run/quiet/memo.ts');
  const root = resolve(workspaceOption(command) ?? '.');
  const memo = new QuietMemo(root, request);
  const display = new RunDisplay();
  const run = await memo.repeat((event) => display.show(event));
  if (run) return conclude(root, run, json);
  return withLakehouse(command, (lakehouse, signal) => runOnce(lakehouse, request, { signal, json, memo }));
}

export async function runOnce(
  lakehouse: Lakehouse,
  request: RunRequest,
  { signal, json, memo }: Reporting,
): Promise<void> {
  const { runPipelines } = await import('../../engine/run/run.ts');
  const display = new RunDisplay();
  const run = await runPipelines(lakehouse, request, {
    signal,
    memo,
    onEvent: (event) => display.show(event),
  });
  await conclude(lakehouse.root, run, json);
}

async function conclude(root: string, run: RunRecord, json?: boolean): Promise<void> {
  await noteRunByHand(root, run);
  if (json) printJson(runJson(run));
  else console.log(runSummary(run));
  if (run.status !== 'success') process.exitCode = 1;
}

async function noteRunByHand(root: string, { target, pipelines }: RunRecord): Promise<void> {
  await (await userSwitches(root, target)).noteRunByHand(pipelines);
}

async function runRange(
  lakehouse: Lakehouse,
  request: BackfillRequest,
  { signal, json }: Reporting,
): Promise<void> {
  const { backfill } = await import('../../engine/schedule/backfill.ts');
  const display = new RunDisplay();
  const runs = await backfill(lakehouse, request, {
    signal,
    onEvent(event) {
      display.show(event);
      if (event.type === 'run-finished' && !json) console.log(`${event.run.date}  ${runSummary(event.run)}`);
    },
  });
  if (runs[0]) await noteRunByHand(lakehouse.root, runs[0]);
  if (json) printJson(backfillJson(runs));
  const last = runs.at(-1);
  if (last?.status === 'success') return;
  console.error(`The backfill stopped at ${last?.date}. To go on: --from ${last?.date} --to ${request.to}`);
  process.exitCode = 1;
}
