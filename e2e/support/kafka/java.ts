import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { mavenJars } from '../maven/jars.ts';

const run = promisify(execFile);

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
    join(await mavenJars('kafka'), '*'),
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
