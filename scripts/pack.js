// npm's `prepare` hook: a tarball, an install from git and `npm link` all need dist/.
import { relative } from 'node:path';
import { prepare } from './prepare.js';
import { root } from './run.js';

const { npm_command: command, npm_config_global: isGlobal, INIT_CWD: typedIn = root } = process.env;

// npm also runs the hook after installing a checkout's own dependencies, which must work with broken sources too.
const isOwnInstall =
  ['install', 'ci', 'update'].includes(command) && isGlobal !== 'true' && relative(root, typedIn) === '';

if (!isOwnInstall) {
  // These options are for the outer command, and would reach the install of the build's tools.
  for (const option of ['global', 'location', 'dry_run']) delete process.env[`npm_config_${option}`];
  await prepare();
}
