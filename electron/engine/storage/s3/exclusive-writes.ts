import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { TarnError } from '../../errors.ts';
import type { Bucket } from './bucket.ts';

const RACES = 8;
const RACE_PAUSE_MS = 50;

/** Whether the store refuses to overwrite an object when told `If-None-Match: *`. Some accept and ignore it. */
async function honoursConditions(bucket: Bucket, prefix: string): Promise<boolean> {
  const key = `${prefix}.tarn-probe-${randomUUID()}`;
  await bucket.put(key, 'first');
  try {
    const outcome = await bucket.put(key, 'second', { ifAbsent: true });
    return outcome === 'exists' || outcome === 'raced';
  } finally {
    // Credentials that cannot delete can still commit.
    await bucket.delete([key]).catch(() => {});
  }
}

function unsafeStore(address: string): TarnError {
  return new TarnError(
    'unsupported',
    `The store of ${address} does not honour If-None-Match, so two writers could overwrite each other's commits.`,
    {
      hint: 'Update the store. Or, if only one process ever writes there, set single_writer: true under storage in tarn.yml.',
    },
  );
}

/** Put-if-absent under one prefix. */
export class ExclusiveWrites {
  private probe?: Promise<boolean>;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly bucket: Bucket,
    private readonly prefix: string,
  ) {}

  /** Comes before any write, so that a store which cannot take commits is left untouched. */
  async requireSafe(): Promise<'conditional' | 'single-writer'> {
    this.probe ??= honoursConditions(this.bucket, this.prefix).catch((error: unknown) => {
      this.probe = undefined;
      throw error;
    });
    if (await this.probe) return 'conditional';
    if (this.bucket.connection.options().singleWriter) return 'single-writer';
    throw unsafeStore(this.bucket.locate(this.prefix));
  }

  async putIfAbsent(key: string, content: string): Promise<boolean> {
    if ((await this.requireSafe()) === 'conditional') return this.claim(key, content, true);
    // The one writer's own steps still overlap.
    const turn = this.queue.then(
      async () => !(await this.bucket.head(key)) && this.claim(key, content, false),
    );
    this.queue = turn.catch(() => {});
    return turn;
  }

  /** When a reply is lost, the write has failed or is refused as a repeat, yet it may be there. Its id tells. */
  private async claim(key: string, content: string, ifAbsent: boolean): Promise<boolean> {
    const writeId = randomUUID();
    for (let race = 1; race <= RACES; race++) {
      let outcome;
      try {
        outcome = await this.bucket.put(key, content, { ifAbsent, writeId });
      } catch (error) {
        const holder = await this.bucket.head(key).catch(() => undefined);
        if (holder) return holder.writeId === writeId;
        throw error;
      }
      if (outcome === 'written') return true;
      if (outcome === 'unsupported') throw unsafeStore(this.bucket.locate(this.prefix));
      const holder = await this.bucket.head(key);
      if (holder) return holder.writeId === writeId;
      await sleep(RACE_PAUSE_MS * race);
    }
    throw new TarnError('conflict', `Other writers kept ${this.bucket.locate(key)} busy.`, {
      hint: 'Try again.',
    });
  }
}
