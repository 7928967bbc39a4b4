import type { Command } from 'commander';
import type { Engine } from '../../engine/engines.ts';
import { collect, collectParam, withLakehouse } from '../context.ts';
import { printTable } from '../output/table.ts';
import { printJson, printProblem } from '../output/terminal.ts';
import { count } from '../output/units.ts';
import { engineOption, excludeOption, selectorsOf, type SelectionOptions } from '../selection.ts';

export function register(program: Command): void {
  program
    .command('test')
    .description('run the tests against the published tables')
    .argument('[pipeline]', 'the pipeline to test (default: all)')
    .option('-s, --select <selector>', 'run only these tests, or those of these tables (repeatable)', collect)
    .addOption(excludeOption())
    .option('--param <name=value>', 'set a param that tests read (repeatable)', collectParam)
    .addOption(engineOption())
    .option('--json', 'print the results as JSON')
    .action(
      (
        pipeline: string | undefined,
        options: SelectionOptions & { param?: Record<string, string>; engine?: Engine; json?: boolean },
        command: Command,
      ) =>
        withLakehouse(command, async (lakehouse, signal) => {
          const { testPublished } = await import('../../engine/run/gate/table-tests.ts');
          const results = await testPublished(
            lakehouse,
            { pipeline, select: selectorsOf(options), params: options.param, engine: options.engine },
            signal,
          );
          const having = (...statuses: string[]) => results.filter(({ status }) => statuses.includes(status));
          if (options.json) printJson(results);
          else {
            const rows = results.map((test) => [
              test.status,
              test.table,
              test.name,
              test.failures ? count(test.failures) : '',
            ]);
            if (rows.length > 0) printTable(['Result', 'Table', 'Test', 'Failing rows>'], rows);
            console.log(
              `${having('pass').length} passed, ${having('warn').length} warned, ${having('fail', 'error').length} failed`,
            );
          }
          // Every test of a table that is not built yet has the same thing to say.
          const said = new Set<string>();
          for (const { status, problems } of results) {
            for (const problem of problems.filter((each) => !said.has(JSON.stringify(each)))) {
              said.add(JSON.stringify(problem));
              printProblem(status === 'warn' ? 'warning' : 'error', problem);
            }
          }
          if (having('fail', 'error').length > 0) process.exitCode = 1;
        }),
    );
}
