import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { expect, it, onTestFinished, vi } from 'vitest';
import { cliPath, tarn } from '#support/cli';
import { tempDirectory } from '#support/fixtures';
import { kafkaBroker } from '#support/kafka/broker';
import { createShop, orderEvents } from '#support/kafka/shop';
import { projectRoot } from '#support/paths';
import { openFolder } from '#support/workspace';

const EVENTS = 200_000;
/** Cut lines on top of the events, so that each batch commits to the rejects table as well. */
const BROKEN = 200;
const BATCH_SIZE = 4000;
const SEED = Number(process.env.TARN_TEST_SEED ?? 1);
const PATIENCE = { timeout: 300_000, interval: 5 };
const BRONZE = 'bronze/ecommerce_sales';

type Kill = { delay: number } | { side: string; call: string; table: string; nth: number };

/** Every kind of moment inside a commit, and as many by the clock, in a seeded order. */
function plannedKills(): Kill[] {
  const inside = [BRONZE, `${BRONZE}_rejected`].flatMap((table) => [
    { table, side: 'before', call: 'rename' },
    { table, side: 'before', call: 'link' },
    { table, side: 'after', call: 'link' },
  ]);
  const kills = fc.tuple(
    ...inside.map((moment) => fc.integer({ min: 1, max: 2 }).map((nth) => ({ ...moment, nth }))),
    ...inside.map(() => fc.record({ delay: fc.noBias(fc.nat(200)) })),
  );
  const shuffled = kills.chain((all) => fc.shuffledSubarray<Kill>(all, { minLength: all.length }));
  return fc.sample(shuffled, { seed: SEED, numRuns: 1 }).flat();
}

function consumerOf(root: string, brokers: string) {
  const log = join(root, 'lake', BRONZE, '_delta_log');
  const commits = () =>
    existsSync(log) ? readdirSync(log).filter((name) => /^\d+\.json$/.test(name)).length : 0;
  return (kill?: Kill) => {
    const hook = kill && 'table' in kill && { ...kill, folder: join(root, 'lake', kill.table) + sep };
    const preload = hook
      ? ['--import', pathToFileURL(join(projectRoot, 'e2e/support/faults/kill-in-commit.js')).href]
      : [];
    const args = [...preload, cliPath, 'run', '--param', `kafka_brokers=${brokers}`, '-w', root];
    const child = spawn(process.execPath, args, {
      env: { ...process.env, TARN_TEST_KILL: JSON.stringify(hook) },
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    const stderr = child.stderr.toArray();
    const exit = once(child, 'exit');
    return {
      child,
      /** Waits for the next commit to bronze, or until a time. */
      async nextCommit(deadline = Infinity) {
        const before = commits();
        await vi.waitUntil(
          () => commits() > before || Date.now() >= deadline || child.exitCode !== null,
          PATIENCE,
        );
      },
      async expectEnd(how: number | NodeJS.Signals) {
        const [code, signal] = await exit;
        expect(signal ?? code, `${JSON.stringify(kill)}\n${(await stderr).join('')}`).toBe(how);
      },
    };
  };
}

// Windows can neither pause a process nor tell how one was ended.
it.skipIf(process.platform === 'win32')(
  'loads 200,000 events exactly once through SIGKILLs and a broker restart, to the same gold as from files',
  { timeout: 1_800_000 },
  async () => {
    const broker = await kafkaBroker();
    const topic = `soak-${randomUUID()}`;
    await broker.createTopic(topic, 3);
    const [streamRoot, filesRoot] = [tempDirectory(), tempDirectory()];
    await createShop(streamRoot, { topic, batch_size: BATCH_SIZE, retry_for: '5m' });
    await createShop(filesRoot);
    const [streamed, filed] = [await openFolder(streamRoot), await openFolder(filesRoot)];

    const events: string[] = [];
    for await (const batch of orderEvents(filesRoot, EVENTS)) events.push(...batch.map(({ json }) => json));
    const lines = events.flatMap((json, n) =>
      n % (EVENTS / BROKEN) === 1 ? [json, json.slice(0, 60)] : json,
    );
    filed.write({ 'inbox/ecommerce/events.jsonl': `${lines.join('\n')}\n` });
    const file = join(filesRoot, 'inbox/ecommerce/events.jsonl');
    const produce = ['produce', '--brokers', broker.plaintext, '--file', file, '--key', 'order_id'];
    expect(await tarn(streamRoot, produce)).toMatchObject({
      code: 0,
      stdout: `Sent 200,200 messages to ${topic}.\n`,
    });

    const consume = consumerOf(streamRoot, broker.plaintext);
    const loaded = async () => (await streamed.rows('select count(*) as n from bronze.ecommerce_sales'))[0].n;
    // The first kill leaves a table, whichever the seed puts next.
    for (const kill of [{ delay: 0 }, ...plannedKills()]) {
      const consumer = consume(kill);
      if ('delay' in kill) {
        await consumer.nextCommit();
        // No later than the commit after, or a fast machine would run out of backlog.
        await consumer.nextCommit(Date.now() + kill.delay);
        consumer.child.kill('SIGKILL');
      }
      await consumer.expectEnd('SIGKILL');
      expect(await loaded(), 'the kill came in mid-drain').toBeLessThan(EVENTS);
    }

    // This one lives through the restart, ends the drain, and dies while it commits silver.
    const survivor = consume({ table: 'silver/ecommerce_sales', side: 'before', call: 'link', nth: 1 });
    await survivor.nextCommit();
    // Paused, or it might finish in the time that the broker takes to stop.
    survivor.child.kill('SIGSTOP');
    await broker.stop();
    expect(await loaded(), 'the broker stopped in mid-drain').toBeLessThan(EVENTS - 3 * BATCH_SIZE);
    survivor.child.kill('SIGCONT');
    await broker.start();
    await survivor.expectEnd('SIGKILL');
    await consume().expectEnd(0);

    const positions = await streamed.rows(`
      select count(*) as messages, count(distinct _kafka_offset) as offsets, max(_kafka_offset) + 1 as next
      from (select _kafka_partition, _kafka_offset from bronze.ecommerce_sales
        union all select _kafka_partition, _kafka_offset from bronze.ecommerce_sales_rejected)
      group by _kafka_partition`);
    expect(positions).toHaveLength(3);
    for (const { messages, ...rest } of positions)
      expect(rest).toEqual({ offsets: messages, next: messages });
    expect(await loaded()).toBe(EVENTS);
    expect(await streamed.rows('select count(*) as n from bronze.ecommerce_sales_rejected')).toEqual([
      { n: BROKEN },
    ]);

    const { status, steps } = await filed.run();
    expect(status).toBe('success');
    const content = `select sum(hash(event))::varchar as digest
      from (select columns(name -> not regexp_matches(name, '^(_|ingestion_)')) from bronze.ecommerce_sales) as event`;
    expect(await streamed.rows(content)).toEqual(await filed.rows(content));
    const gold = steps.map(({ name }) => name).filter((name) => name.startsWith('gold.'));
    expect(gold).toHaveLength(13);
    for (const name of gold) {
      const expected = await filed.rows(`from ${name} order by all`);
      expect(expected, name).not.toEqual([]);
      expect(await streamed.rows(`from ${name} order by all`), name).toEqual(expected);
    }
  },
);
