import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join, sep } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished } from 'vitest';
import { tempDirectory } from '#support/fixtures';
import { projectRoot } from '#support/paths';
import { startServer } from '#support/server';

/** The output of a program that must succeed. */
export async function execute(command: string, args: string[], cwd: string, env = {}) {
  // Vitest sets NODE_ENV, under which a build would take React's development version.
  const options = { cwd, env: { ...process.env, NODE_ENV: undefined, ...env }, maxBuffer: 1 << 26 };
  return (await promisify(execFile)(command, args, options)).stdout;
}

/** Variables that send the downloads of Electron and its builder to a local server, which expects none. */
export async function forbidDownloads() {
  const asked: string[] = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    expect(asked).toEqual([]);
  });
  const mirror = `http://127.0.0.1:${server.address().port}/`;
  return { ELECTRON_MIRROR: mirror, ELECTRON_BUILDER_BINARIES_MIRROR: mirror };
}

/** Uses the copy of Tarn in `folder` as a new user would. `command` is the link to it that npm made, if any. */
export async function expectWorkingCopy(folder: string, command?: string) {
  const { bin, dependencies } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const program = join(folder, bin.tarn);
  const home = tempDirectory();
  // On Windows the link is a batch file, which only a shell can start.
  const [file, ...first] = command && process.platform !== 'win32' ? [command] : [process.execPath, program];
  const tarn = (...args: string[]) => execute(file, [...first, ...args], home, { TARN_HOME: home });

  expect(filesIn(join(folder, 'pipelines'))).toEqual(filesIn(join(projectRoot, 'pipelines')));

  // This pipeline needs the most: seeds, the template engine's WebAssembly and the workbook worker.
  const workspace = join(home, 'mis análisis');
  await tarn('init', workspace, '--template', 'bank-risk');
  const run = JSON.parse(await tarn('run', '--json', '-w', workspace));
  expect(new Set(run.steps.map(({ status }) => status))).toEqual(new Set(['built']));

  const seed = readFileSync(join(projectRoot, 'pipelines/bank-risk/seeds/gold/dim_banco.csv'), 'utf8');
  const query =
    'SELECT (SELECT count(*) FROM gold.dim_banco) AS banks, count(*) > 0 AS facts FROM gold.hecho_riesgo';
  expect(JSON.parse(await tarn('sql', query, '--format', 'json', '-w', workspace))).toEqual([
    { banks: seed.trim().split('\n').length - 1, facts: true },
  ]);

  const server = await startServer({ program, workspace, home });
  try {
    await expectWorkbench(server.url, join(folder, 'dist', 'renderer'));
  } finally {
    await server.stop();
  }

  // The clients of S3, Kafka and Spark and the worker for large files load on first use, which nothing above makes.
  const workers = filesIn(join(folder, 'dist')).filter((path) => /^electron\/.*-worker\.js$/.test(path));
  const modules = [...Object.keys(dependencies), ...workers.map((path) => `./dist/${path}`)];
  const imports = modules.map((name) => `await import(${JSON.stringify(name)});`);
  await execute(process.execPath, ['--input-type=module', '--eval', imports.join('')], folder);
}

async function expectWorkbench(url: string, built: string) {
  const page = await (await fetch(url)).text();
  const named = [...page.matchAll(/(?:src|href)="([^":]+)"/g)].map(([, path]) => path);
  expect(named).toContainEqual(expect.stringMatching(/\.js$/));
  for (const path of [...named, ...filesIn(built)]) {
    const response = await fetch(new URL(path, url));
    const body = Buffer.from(await response.arrayBuffer());
    expect(response.status, path).toBe(200);
    expect(body.equals(readFileSync(join(built, path))), path).toBe(true);
  }
}

/** Sorted, relative and with forward slashes. */
export function filesIn(folder: string) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) =>
      join(parentPath, name)
        .slice(folder.length + 1)
        .replaceAll(sep, '/'),
    )
    .sort();
}
