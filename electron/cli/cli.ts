import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { toFailure } from '../engine/errors.ts';
import { register as attach } from './commands/attach.ts';
import { register as daemon } from './commands/daemon.ts';
import { register as diff } from './commands/diff.ts';
import { register as generate } from './commands/generate.ts';
import { register as history } from './commands/history.ts';
import { register as importCommand } from './commands/import.ts';
import { register as init } from './commands/init.ts';
import { register as maintain } from './commands/maintain.ts';
import { register as open } from './commands/open.ts';
import { printProblem } from './output/terminal.ts';
import { register as produce } from './commands/produce.ts';
import { register as rerun } from './commands/rerun.ts';
import { register as restore } from './commands/restore.ts';
import { register as run } from './commands/run.ts';
import { register as runs } from './commands/runs.ts';
import { register as schedules } from './commands/schedules.ts';
import { register as serve } from './commands/serve.ts';
import { register as sql } from './commands/sql.ts';
import { register as streams } from './commands/streams.ts';
import { register as tables } from './commands/tables.ts';
import { register as test } from './commands/test.ts';

// Commands import the engine inside their actions, so that help and mistakes of usage answer at once.

export const program = new Command('tarn')
  .description('A desktop lakehouse workbench: files in, Delta tables and charts out.')
  .version(manifest.version)
  .option('-w, --workspace <dir>', 'the workspace folder (default: the current folder)')
  .option('--target <name>', 'a target of tarn.yml or of a dbt profile, such as prod (or set TARN_TARGET)')
  // Through the environment it also reaches the desktop app that "open" starts.
  .on('option:target', (name: string) => (process.env.TARN_TARGET = name))
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError('Add --help to see the usage.')
  .exitOverride();

for (const register of [
  init,
  importCommand,
  run,
  rerun,
  test,
  sql,
  tables,
  history,
  diff,
  restore,
  attach,
  maintain,
  runs,
  schedules,
  streams,
  daemon,
  generate,
  produce,
  open,
  serve,
])
  register(program);

/** Carries out the process's arguments and sets its exit code. Resolves to the name of the command that ran. */
export async function main(): Promise<string | undefined> {
  // A reader such as `head` may close a pipe before the output ends, which must not stop a run.
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE') throw error;
    });
  }
  try {
    return (await program.parseAsync()).args[0];
  } catch (error) {
    process.exitCode = report(error);
    return undefined;
  }
}

function report(error: unknown): number {
  // Commander has said its piece already.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const failure = toFailure(error);
  printProblem('error', failure);
  if (failure.code === 'internal') console.error(error);
  return failure.code === 'usage' ? 2 : 1;
}
