import type { Command } from 'commander';
import { collect, collectParam, withLakehouse } from './context.ts';
import { RunDisplay, runSummary } from './output/run-display.ts';
import { runJson } from './output/run-json.ts';
import { printJson } from './output/terminal.ts';

interface Options {
  select?: string[];
  param?: Record<string, string>;
  date?: string;
  fullRefresh?: boolean;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command('run')
    .description('load what is new, and rebuild the tables that it affects')
    .argument('[pipeline]', 'the pipeline to run (default: all)')
    .option('-s, --select <selector>', 'run only these tables: a, +a, a+, gold (repeatable)', collect)
    .option('--param <name=value>', 'set a param for this run (repeatable)', collectParam)
    .option('--date <yyyy-mm-dd>', 'the run date, which models read as run_date')
    .option('--full-refresh', 'rebuild every model from its inputs')
    .option('--json', 'print the result as JSON')
    .action(
      (pipeline: string | undefined, { select, param, date, fullRefresh, json }: Options, command: Command) =>
        withLakehouse(command, async (lakehouse, signal) => {
          const { runPipelines } = await import('../engine/run/run.ts');
          const display = new RunDisplay();
          const request = { pipeline, select, params: param, date, fullRefresh };
          const run = await runPipelines(lakehouse, request, {
            signal,
            onEvent: (event) => display.show(event),
          });
          if (json) printJson(runJson(run));
          else console.log(runSummary(run));
          if (run.status !== 'success') process.exitCode = 1;
        }),
    );
}
