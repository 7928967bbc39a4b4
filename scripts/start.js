import { join } from 'node:path';
import { prepare } from './prepare.js';
import { root, run } from './run.js';

await prepare();

// npm moves to the project's folder, but a relative -w means the folder where the command was typed.
const cwd = process.env.INIT_CWD ?? process.cwd();
const args = [join(root, 'dist', 'tarn.cjs'), 'open', ...process.argv.slice(2)];
process.exitCode = await run(process.execPath, args, { cwd });
