import { prepare } from './prepare.js';
import { binOf, run } from './run.js';

await prepare();

const args = [binOf('electron-builder', 'electron-builder'), '--publish', 'never', ...process.argv.slice(2)];
process.exitCode = await run(process.execPath, args);
