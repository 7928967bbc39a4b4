import { spawn } from 'node:child_process';
import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Admin } from '@platformatic/kafka';
import { configureBroker, propertiesFile } from './config.ts';
import { java, javaArguments } from './java.ts';
import { projectRoot } from '../paths.ts';

const PATIENCE_MS = 240_000;

export type KafkaBroker = Awaited<ReturnType<typeof kafkaBroker>>;

/**
 * Gives this process and its children a folder for one broker, and returns what stops the broker and removes the folder.
 * If TARN_TEST_KAFKA already names a folder, the broker there is left running: its process id is in the file `pid`.
 */
export function reserveBroker(): () => Promise<void> {
  if (process.env.TARN_TEST_KAFKA) return () => Promise.resolve();
  const folder = mkdtempSync(join(tmpdir(), 'tarn-kafka-'));
  process.env.TARN_TEST_KAFKA = folder;
  process.env.TARN_TEST_KAFKA_OWNER = String(process.pid);
  return async () => {
    await stop(folder, 'SIGKILL');
    rmSync(folder, { recursive: true, force: true });
  };
}

/** The run's broker, started if it is not running. Test files take turns, so one may stop it without harming another. */
export async function kafkaBroker() {
  const folder = process.env.TARN_TEST_KAFKA;
  if (!folder) throw new Error('No broker is reserved. Put the test in e2e/interop/kafka/.');
  const access = await configureBroker(folder);
  await start(folder);
  return {
    ...access,
    createTopic: (name: string, partitions: number) => createTopic(access.plaintext, name, partitions),
    stop: () => stop(folder, 'SIGTERM'),
    /** Comes back on the same ports, with the same topics. */
    start: () => start(folder),
    java,
  };
}

/** The broker's process id, while it runs. */
function brokerId(folder: string) {
  try {
    const id = Number(readFileSync(join(folder, 'pid'), 'utf8'));
    return id > 0 && process.kill(id, 0) ? id : undefined;
  } catch {
    return undefined;
  }
}

async function start(folder: string) {
  if (brokerId(folder)) return;
  const logFile = join(folder, 'broker.log');
  const keeperFile = join(projectRoot, 'e2e/support/kafka/keeper.js');
  const args = [...(await javaArguments('kafka.Kafka', 'info')), propertiesFile(folder)];
  const log = openSync(logFile, 'w');
  const keeper = spawn(process.execPath, [keeperFile, join(folder, 'pid'), ...args], {
    detached: true,
    stdio: ['ignore', log, log],
  });
  keeper.unref();
  closeSync(log);
  const deadline = Date.now() + PATIENCE_MS;
  while (!readFileSync(logFile, 'utf8').includes('Kafka Server started')) {
    if (keeper.exitCode !== null || Date.now() > deadline) {
      keeper.kill();
      throw new Error(`Kafka did not start. Its log ends:\n${readFileSync(logFile, 'utf8').slice(-4000)}`);
    }
    await sleep(200);
  }
}

async function stop(folder: string, signal: NodeJS.Signals) {
  const id = brokerId(folder);
  if (!id) return;
  process.kill(id, signal);
  const deadline = Date.now() + PATIENCE_MS;
  while (existsSync(join(folder, 'pid'))) {
    if (Date.now() > deadline) throw new Error(`Kafka (process ${id}) did not stop.`);
    await sleep(100);
  }
}

/** Returns once every partition answers, which is a moment after the topic exists. */
async function createTopic(address: string, name: string, partitions: number) {
  const patience = { timeout: 60_000, connectTimeout: 60_000, retries: 200, retryDelay: 200 };
  const admin = new Admin({ clientId: 'tests', bootstrapBrokers: [address], ...patience });
  const ends = Array.from({ length: partitions }, (_, index) => ({ partitionIndex: index, timestamp: -1n }));
  const deadline = Date.now() + PATIENCE_MS;
  try {
    await admin.createTopics({ topics: [name], partitions, replicas: 1 });
    for (;;) {
      try {
        await admin.listOffsets({ topics: [{ name, partitions: ends }] });
        return;
      } catch (error) {
        if (Date.now() > deadline) throw error;
        await sleep(100);
      }
    }
  } finally {
    await admin.close();
  }
}
