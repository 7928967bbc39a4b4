import type { Command } from 'commander';
import { parseCount, withLakehouse } from '../context.ts';
import {
  layoutOf,
  runProblems,
  runSummary,
  stepCounts,
  stepLines,
  triggerText,
} from '../output/run-display.ts';
import { runJson } from '../output/run-json.ts';
import { printTable } from '../output/table.ts';
import { printJson } from '../output/terminal.ts';
import { duration, utcTime } from '../output/units.ts';

export function register(program: Command): void {
  program
    .command('runs')
    .description('list recent runs, or show one')
    .argument('[id]', 'the run to show, step by step')
    .option('--limit <count>', 'how many to list', parseCount, 20)
    .option('--json', 'print as JSON')
    .action((id: string | undefined, { limit, json }: { limit: number; json?: boolean }, command: Command) =>
      withLakehouse(command, async ({ root }) => {
        const { listRuns, readRun } = await import('../../engine/run/record/run-log.ts');
        if (id !== undefined) {
          const run = await readRun(root, id);
          if (json) return printJson(runJson(run));
          const layout = layoutOf(run);
          return console.log(
            [
              ...run.steps.flatMap((step) => stepLines(step, layout)),
              ...runProblems(run),
              runSummary(run),
            ].join('\n'),
          );
        }
        const runs = await listRuns(root, limit);
        if (json) return printJson(runs.map(runJson));
        if (runs.length === 0) return console.error('Nothing has run here yet. "tarn run" starts a run.');
        printTable(
          ['Run', 'Status', 'Started (UTC)', 'Took>', 'Steps', 'Trigger'],
          runs.map((run) => [
            run.id,
            run.status,
            utcTime(run.startedAt),
            duration(run.ms),
            stepCounts(run),
            triggerText(run),
          ]),
        );
      }),
    );
}
