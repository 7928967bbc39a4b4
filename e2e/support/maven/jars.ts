import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { projectRoot } from '../paths.ts';

const run = promisify(execFile);
const COPY_JARS = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies';

/** The folder of the jars that `NAME.xml` lists, under `.cache/`, fetched on first use. It appears whole or not at all. */
export async function mavenJars(name: string) {
  const pom = join(projectRoot, `e2e/support/maven/${name}.xml`);
  const parent = join(projectRoot, '.cache', name);
  const home = join(parent, createHash('sha256').update(readFileSync(pom)).digest('hex').slice(0, 8));
  if (existsSync(home)) return home;
  mkdirSync(parent, { recursive: true });
  const download = mkdtempSync(join(parent, 'download-'));
  try {
    await maven(['--batch-mode', '--quiet', '--file', pom, COPY_JARS, `-DoutputDirectory=${download}`]);
    if (!existsSync(home)) renameSync(download, home);
    return home;
  } catch (cause) {
    throw new Error(`Could not get the jars of ${name}. The tests need Java 17 or later, and mvn.`, {
      cause,
    });
  } finally {
    rmSync(download, { recursive: true, force: true });
  }
}

function maven(args: string[]) {
  if (process.platform !== 'win32') return run('mvn', args);
  // On Windows mvn is a batch file, which only a shell can start.
  return run(['mvn', ...args.map((arg) => `"${arg}"`)].join(' '), { shell: true });
}
