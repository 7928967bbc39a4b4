import { beforeAll, expect, it } from 'vitest';
import { javaWriter, newTopic, reader, connectToBroker } from './topics.ts';

connectToBroker();

const CODECS = ['gzip', 'snappy', 'lz4', 'zstd'];
let packed, closed, open;
beforeAll(async () => {
  [packed, closed, open] = [await newTopic(), await newTopic(), await newTopic()];
  const script = (topic, steps) => steps.map((step) => step.replace(' ', ` ${topic} `));
  await javaWriter([
    ...CODECS.map((codec) => `compress ${packed} ${codec} 9000`),
    ...script(closed, [
      'begin a',
      'begin b',
      'send a {"n":1}',
      'send b {"n":-1}',
      'send a {"n":2}',
      'commit a',
      'send b {"n":-2}',
      'abort b',
    ]),
    ...script(closed, ['begin b', 'send b {"n":3}', 'commit b', 'begin a', 'send a {"n":-3}', 'abort a']),
    ...script(open, ['begin a', 'send a {"n":1}', 'commit a', 'begin a', 'send a {"n":-1}']),
  ]);
});

it('unpacks every codec, also from the middle of a record batch', async () => {
  const source = await reader({ topic: packed, batch_size: 7000 });
  await source.drain();
  expect(
    await source.rows(
      'SELECT codec, count(*) AS rows, sum(n) AS sum FROM bronze.events GROUP BY 1 ORDER BY min(_kafka_offset)',
    ),
  ).toEqual(CODECS.map((codec) => ({ codec, rows: 9000, sum: (8999 * 9000) / 2 })));
});

it.each([1, 1000])('drops aborted messages, and ends on a marker, in batches of %i', async (size) => {
  const source = await reader({ topic: closed, batch_size: size });
  await source.drain();
  expect(await source.column('n')).toEqual([1, 2, 3]);
  expect(await source.column('raw', 'events_rejected')).toEqual([]);
  expect(await source.drain()).toMatchObject({ status: 'unchanged' });
});

it('stops before an open transaction', async () => {
  const source = await reader({ topic: open });
  await source.drain();
  expect(await source.column('n')).toEqual([1]);
});
