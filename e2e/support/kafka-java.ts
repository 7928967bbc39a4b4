import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { projectRoot } from './paths.ts';

const run = promisify(execFile);
const POM = join(projectRoot, 'e2e/support/kafka-pom.xml');
const COPY_JARS = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies';

/** The arguments that make `java` run one of Kafka's classes in a small, quickly started JVM. */
export async function javaArguments(mainClass: string, logLevel: 'info' | 'error') {
  return [
    '-Xmx512m',
    '-XX:+UseSerialGC',
    '-XX:TieredStopAtLevel=1',
    '-Dfile.encoding=UTF-8',
    '-Djava.net.preferIPv4Stack=true',
    `-Dorg.slf4j.simpleLogger.defaultLogLevel=${logLevel}`,
    '-cp',
    join(await kafkaJars(), '*'),
    mainClass,
  ];
}

/** Runs one of Kafka's own tools, such as `org.apache.kafka.tools.ConsoleProducer`, and gives what it printed. */
export async function java(mainClass: string, args: string[], stdin: string | Buffer = '') {
  const options = { maxBuffer: 1 << 30, timeout: 300_000 };
  const running = run('java', [...(await javaArguments(mainClass, 'error')), ...args], options);
  // A tool that ends without reading its input reports through its exit code.
  running.child.stdin?.on('error', () => undefined).end(stdin);
  return (await running).stdout;
}

/** The folder of Kafka's jars under `.cache/`, fetched on first use. It appears whole or not at all. */
export async function kafkaJars() {
  const parent = join(projectRoot, '.cache', 'kafka');
  const home = join(parent, createHash('sha256').update(readFileSync(POM)).digest('hex').slice(0, 8));
  if (existsSync(home)) return home;
  mkdirSync(parent, { recursive: true });
  const download = mkdtempSync(join(parent, 'download-'));
  try {
    await maven(['--batch-mode', '--quiet', '--file', POM, COPY_JARS, `-DoutputDirectory=${download}`]);
    if (!existsSync(home)) renameSync(download, home);
    return home;
  } catch (cause) {
    throw new Error('Could not get Apache Kafka. The tests need Java 17 or later, and mvn.', { cause });
  } finally {
    rmSync(download, { recursive: true, force: true });
  }
}

function maven(args: string[]) {
  if (process.platform !== 'win32') return run('mvn', args);
  // On Windows mvn is a batch file, which only a shell can start.
  return run(['mvn', ...args.map((arg) => `"${arg}"`)].join(' '), { shell: true });
}
