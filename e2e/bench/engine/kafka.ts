// Drains backlogs of order events from a real broker into bronze. Usage: npm run bench -- kafka [EVENTS...]
import { execFile } from 'node:child_process';
import { cpus, loadavg } from 'node:os';
import { promisify } from 'node:util';
import { runPipelines } from '../../../electron/engine/run/run.ts';
import { openProducer } from '../../../electron/engine/sources/kafka/producer.ts';
import { openLakehouse } from '../../../electron/engine/workspace/lakehouse.ts';
import { createShop, orderEvents } from '../../support/kafka/shop.ts';
import { kafkaBroker, type KafkaBroker, reserveBroker } from '../../support/kafka/broker.ts';
import { makeTempDirectory, removeDirectory } from '../../support/temp.ts';

const whole = (value: number) => Math.round(value).toLocaleString('en-US');

/** Runs in a process of its own, so that the peak is the drain's alone. */
async function drain(root: string, events: number) {
  const lakehouse = await openLakehouse(root);
  const [started, before] = [performance.now(), process.cpuUsage()];
  const { steps } = await runPipelines(lakehouse, { select: ['bronze.ecommerce_sales'] });
  const seconds = (performance.now() - started) / 1000;
  const { user, system } = process.cpuUsage(before);
  lakehouse.close();
  if (steps[0]?.rows !== events) throw new Error(`Expected ${events} rows, but got ${JSON.stringify(steps)}`);
  console.log(
    `${whole(events)} events: ${seconds.toFixed(1)} s, ${whole(events / seconds)} a second, ` +
      `${((user + system) / 1e6).toFixed(1)} s of CPU, ${whole((process.resourceUsage().maxRSS * 1024) / 1e6)} MB peak RSS`,
  );
}

async function measure(broker: KafkaBroker, events: number) {
  const [root, topic] = [makeTempDirectory(), `bench-${Date.now()}`];
  try {
    await broker.createTopic(topic, 3);
    await createShop(root, { topic, brokers: broker.plaintext });
    const producer = await openProducer({ brokers: broker.plaintext }, topic);
    for await (const batch of orderEvents(root, events))
      await producer.send(batch.map(({ key, json }) => ({ key: key ?? undefined, value: json })));
    await producer.close();
    const args = [import.meta.filename, '--drain', root, String(events)];
    process.stdout.write((await promisify(execFile)(process.execPath, args)).stdout);
  } finally {
    removeDirectory(root);
  }
}

const args = process.argv.slice(2);
if (args[0] === '--drain') await drain(args[1] ?? '', Number(args[2]));
else {
  console.log(
    `${cpus().length} x ${cpus()[0]?.model}; load average ${loadavg()[0]?.toFixed(1)} at the start`,
  );
  const release = reserveBroker();
  try {
    const broker = await kafkaBroker();
    for (const events of args.length > 0 ? args.map(Number) : [250_000, 1_000_000])
      await measure(broker, events);
  } finally {
    await release();
  }
}
