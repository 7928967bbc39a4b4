#!/usr/bin/env node
// The command line's entry point, built as CommonJS. Each running DuckDB query holds one thread of Node's pool,
// which file access shares. The pool's size is fixed at its first use, and loading an ES module is a use.
import { join } from 'node:path';
import { userFolders } from './api/user-folders.ts';
import type * as Cli from './cli/cli.ts';
import { loadWithCodeCache } from './cli/code-cache.ts';
import { optimiseOnlyHotCode } from './cli/compiler-budget.ts';

/** A hash of the bundle, which the build fills in. */
declare const BUILD_ID: string;

process.env.UV_THREADPOOL_SIZE ??= '32';
optimiseOnlyHotCode();

const bundle = loadWithCodeCache<typeof Cli>(join(__dirname, 'electron', 'cli.cjs'), {
  build: BUILD_ID,
  cacheFile: join(userFolders().config, 'code-cache'),
});
void bundle.exports.main().then((command) => {
  if (command && !process.exitCode) bundle.keepCodeOf(command);
});
