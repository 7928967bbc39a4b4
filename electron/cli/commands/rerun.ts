import type { Command } from 'commander';
import type { Engine } from '../../engine/engines.ts';
import { TarnError } from '../../engine/errors.ts';
import { collectParam, withLakehouse } from '../context.ts';
import { runOnce } from './run.ts';
import { engineOption } from '../selection.ts';

interface Options {
  engine?: Engine;
  param?: Record<string, string>;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command('rerun')
    .description("run a run's failed and skipped steps again, with the same params, date and engine")
    .argument('[id]', 'the run (default: the latest)')
    .option('--param <name=value>', 'give a param again, such as a masked one (repeatable)', collectParam)
    .addOption(engineOption("the run's"))
    .option('--json', 'print the result as JSON')
    .action((id: string | undefined, { engine, param, json }: Options, command: Command) =>
      withLakehouse(command, async (lakehouse, signal) => {
        const { listRuns, readRun } = await import('../../engine/run/record/run-log.ts');
        const { rerunRequest } = await import('../../engine/run/rerun.ts');
        const [run] =
          id === undefined ? await listRuns(lakehouse.root, 1) : [await readRun(lakehouse.root, id)];
        if (!run)
          throw new TarnError('usage', 'Nothing has run here yet.', { hint: '"tarn run" starts a run.' });
        const request = rerunRequest(run, lakehouse.target.name, param);
        await runOnce(lakehouse, { ...request, engine: engine ?? request.engine }, { signal, json });
      }),
    );
}
