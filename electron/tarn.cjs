#!/usr/bin/env node
// Each running DuckDB query holds one thread of Node's pool, which file access shares. The pool's size is
// fixed at its first use, and loading an ES module is a use: hence this CommonJS entry point.
process.env.UV_THREADPOOL_SIZE ??= '32';
void import('./electron/cli.js');
