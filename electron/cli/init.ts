import { resolve } from 'node:path';
import type { Command } from 'commander';
import { collect, workspaceOption } from './context.ts';
import { userSwitches } from './schedules.ts';

export function register(program: Command): void {
  program
    .command('init')
    .description('create a workspace, with the bundled pipelines and their sample data')
    .argument('<dir>', 'the folder to create, or an existing one to add to')
    .option('--template <name>', 'include only this bundled pipeline (repeatable)', collect)
    .option('--no-sample', 'leave the inbox empty')
    .action(
      async (directory: string, options: { template?: string[]; sample: boolean }, command: Command) => {
        const { createWorkspace } = await import('../engine/run/create-workspace.ts');
        const root = resolve(workspaceOption(command) ?? '.', directory);
        await createWorkspace(root, { templates: options.template, sample: options.sample });
        await (await userSwitches(root, undefined)).noteMade(Date.now());
        console.log(`Created a workspace in ${root}${options.sample ? ', with synthetic sample data' : ''}.`);
        console.error('In that folder, "tarn run" builds the tables and "tarn open" opens the workbench.');
      },
    );
}
