import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { TarnError } from '../../engine/errors.ts';
import { createSecrets } from '../../engine/secrets.ts';
import { collect, userSwitches, workspaceOption } from '../context.ts';

interface InitOptions {
  template?: string[];
  empty?: boolean;
  sample: boolean;
  storage?: string;
  endpoint?: string;
  region?: string;
  profile?: string;
}

export function register(program: Command): void {
  program
    .command('init')
    .description('create a workspace, with the bundled pipelines and their sample data')
    .argument('<dir>', 'the folder to create, or an existing one to add to')
    .option('--template <name>', 'include only this bundled pipeline (repeatable)', collect)
    .addOption(new Option('--empty', 'include no bundled pipeline').conflicts('template'))
    .option('--no-sample', 'leave the inbox empty')
    .option('--storage <address>', 'use the lake at s3://bucket/prefix, and include only the pipelines named')
    .option('--endpoint <url>', 'with --storage: a store other than AWS')
    .option('--region <name>', "with --storage: the bucket's region")
    .option('--profile <name>', 'with --storage: an AWS profile')
    .action(async (directory: string, options: InitOptions, command: Command) => {
      const { createWorkspace } = await import('../../engine/run/sample/create-workspace.ts');
      const root = resolve(workspaceOption(command) ?? '.', directory);
      const storage = await storageOf(options);
      const templates = options.template ?? (options.empty || storage ? [] : undefined);
      const hasPipelines = templates?.length !== 0;
      const sample = options.sample && hasPipelines;
      await createWorkspace(root, { templates, sample, storage });
      await (await userSwitches(root, undefined)).noteMade(Date.now());
      console.log(`Created a workspace in ${root}${sample ? ', with synthetic sample data' : ''}.`);
      const withoutPipelines = storage
        ? '"tarn tables" lists the tables'
        : '"tarn import FILE --as bronze.NAME" loads a file';
      const first = hasPipelines ? '"tarn run" builds the tables' : withoutPipelines;
      console.error(`In that folder, ${first} and "tarn open" opens the workbench.`);
    });
}

async function storageOf({ storage: location, endpoint, region, profile }: InitOptions) {
  if (location === undefined) {
    if (endpoint ?? region ?? profile)
      throw new TarnError('usage', '--endpoint, --region and --profile need --storage.');
    return undefined;
  }
  const { discoverLake } = await import('../../engine/workspace/storage-check.ts');
  return discoverLake({ location, endpoint, region, profile }, createSecrets());
}
