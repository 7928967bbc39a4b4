// npm's `prepare` hook: a tarball, an install from git and `npm link` all need dist/.
import { relative } from 'node:path';
import { prepare } from './prepare.js';
import { root } from './run.js';

const { env } = process;
const isGlobal = env.npm_config_global === 'true' || env.npm_config_location === 'global';

// Some versions of npm pass --global on to the install that prepares a git clone, so that two installs write one
// folder at once: https://github.com/npm/cli/issues/8440. The first variable marks the inner one.
if (env._PACOTE_NO_PREPARE_ && isGlobal) {
  console.error(
    'This npm cannot install globally straight from git. Run "npm pack URL", then "npm install --global" the tarball.',
  );
  process.exit(1);
}

// npm also runs the hook after installing a checkout's own dependencies, which must work with broken sources too.
const isOwnInstall =
  ['install', 'ci', 'update'].includes(env.npm_command) &&
  !isGlobal &&
  relative(root, env.INIT_CWD ?? root) === '';

if (!isOwnInstall) {
  // These options are for the outer command, and would reach the install of the build's tools.
  for (const option of ['global', 'location', 'dry_run']) delete env[`npm_config_${option}`];
  await prepare();
}
