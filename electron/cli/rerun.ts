import type { Command } from 'commander';
import { TarnError } from '../engine/errors.ts';
import { withLakehouse } from './context.ts';
import { runOnce } from './run.ts';

export function register(program: Command): void {
  program
    .command('rerun')
    .description("run a run's failed and skipped steps again, with the same params and date")
    .argument('[id]', 'the run (default: the latest)')
    .option('--json', 'print the result as JSON')
    .action((id: string | undefined, { json }: { json?: boolean }, command: Command) =>
      withLakehouse(command, async (lakehouse, signal) => {
        const { listRuns, readRun } = await import('../engine/run/run-log.ts');
        const { rerunRequest } = await import('../engine/run/rerun.ts');
        const [run] =
          id === undefined ? await listRuns(lakehouse.root, 1) : [await readRun(lakehouse.root, id)];
        if (!run)
          throw new TarnError('usage', 'Nothing has run here yet.', { hint: '"tarn run" starts a run.' });
        await runOnce(lakehouse, rerunRequest(run, lakehouse.target.name), { signal, json });
      }),
    );
}
