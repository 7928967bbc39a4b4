import { ensureChromium } from './chromium.js';
import { prepare } from './prepare.js';
import { binOf, run } from './run.js';

/** The Vitest projects of the suites that are slow, or need other software. */
const PROJECTS = {
  pipelines: ['pipelines'],
  install: ['install'],
  interop: ['interop', 'kafka', 'spark'],
  kafka: ['kafka'],
  spark: ['spark'],
};

const [suite, ...filters] = process.argv.slice(2);
if (suite !== undefined && suite !== 'screens' && !Object.hasOwn(PROJECTS, suite)) {
  console.error(
    'npm test takes no arguments. For one file, use "npx vitest run FILE" or "npx playwright test FILE".',
  );
  process.exit(2);
}

await prepare();
process.env.AWS_EC2_METADATA_DISABLED = 'true';

const vitest = (...args) => run(process.execPath, [binOf('vitest', 'vitest'), 'run', ...args]);
async function playwright(project, ...args) {
  process.env.TARN_CHROMIUM = await ensureChromium();
  return run(process.execPath, [
    binOf('@playwright/test', 'playwright'),
    'test',
    ...args,
    `--project=${project}`,
  ]);
}

if (suite === 'screens') {
  process.exitCode = await playwright(suite, ...filters);
} else if (suite) {
  process.exitCode = await vitest(...PROJECTS[suite].map((name) => `--project=${name}`), ...filters);
} else {
  process.exitCode =
    (await vitest('--project=unit', '--project=isolated', '--project=e2e', '--project=figures')) ||
    (await playwright('journeys'));
}
