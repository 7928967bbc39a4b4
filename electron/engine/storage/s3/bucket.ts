import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import type { S3Client } from '@aws-sdk/client-s3';
import { inBatches } from '../batches.ts';
import type { FileInfo } from '../storage.ts';
import { ATTEMPTS, type S3Connection, type Sdk } from './client.ts';
import { copyObject } from './copy.ts';
import { type Action, explain, isInterrupted, isMissingKey, isUnimplemented, statusOf } from './failure.ts';

export interface Page {
  objects: ({ key: string } & FileInfo)[];
  prefixes: string[];
}

/** `raced`: another conditional write was under way. `unsupported`: the store refuses the condition itself. */
export type PutOutcome = 'written' | 'exists' | 'raced' | 'unsupported';

const WRITE_ID = 'tarn-write';
const DELETE_BATCH = 1000;
const PART_BYTES = 8 * 2 ** 20;
const MAX_PARTS = 10_000;

/** The requests that Tarn makes of a bucket. Each is retried, and fails with an error that says what to fix. */
export class Bucket {
  constructor(
    readonly name: string,
    readonly connection: S3Connection,
  ) {}

  locate(key: string): string {
    return `s3://${this.name}/${key}`.replace(/\/$/, '');
  }

  head(key: string): Promise<(FileInfo & { writeId?: string }) | undefined> {
    return this.request('read', key, async (client, sdk) => {
      try {
        const reply = await client.send(new sdk.HeadObjectCommand(this.object(key)));
        return { ...infoOf(reply), writeId: reply.Metadata?.[WRITE_ID] };
      } catch (error) {
        if (isMissingKey(error)) return undefined;
        throw error;
      }
    });
  }

  /** `consume` starts over if the body breaks off. An object that still has `knownTag` is not sent. */
  get<T>(
    key: string,
    consume: (body: Readable, info: FileInfo) => Promise<T>,
    knownTag?: string,
  ): Promise<T | 'missing' | 'unchanged'> {
    return this.request('read', key, async (client, sdk) => {
      for (let attempt = 1; ; attempt++) {
        let reply;
        try {
          reply = await client.send(new sdk.GetObjectCommand({ ...this.object(key), IfNoneMatch: knownTag }));
        } catch (error) {
          if (isMissingKey(error)) return 'missing';
          if (statusOf(error) === 304) return 'unchanged';
          throw error;
        }
        try {
          return await consume(reply.Body as Readable, infoOf(reply));
        } catch (error) {
          if (attempt === ATTEMPTS || !isInterrupted(error)) throw error;
        }
      }
    });
  }

  async *list(prefix: string, delimiter?: '/'): AsyncIterable<Page> {
    let token: string | undefined;
    do {
      const input = { Bucket: this.name, Prefix: prefix, Delimiter: delimiter, ContinuationToken: token };
      const page = await this.request('list', prefix, async (client, sdk) => {
        const reply = await client.send(new sdk.ListObjectsV2Command(input));
        // A web page must not pass for an empty bucket, nor one page for the whole.
        if (
          reply.IsTruncated ? !reply.NextContinuationToken : (reply.Name ?? reply.IsTruncated) === undefined
        ) {
          throw new Error('the reply is not an S3 listing');
        }
        return reply;
      });
      yield {
        objects: (page.Contents ?? []).map(({ Key = '', Size, ...rest }) => ({
          key: Key,
          ...infoOf({ ...rest, ContentLength: Size }),
        })),
        prefixes: (page.CommonPrefixes ?? []).flatMap(({ Prefix }) => Prefix ?? []),
      };
      token = page.IsTruncated ? page.NextContinuationToken : undefined;
    } while (token);
  }

  /** `writeId` is kept with the object, and `head` gives it back. */
  put(key: string, content: string, { ifAbsent = false, writeId = '' } = {}): Promise<PutOutcome> {
    return this.request('write', key, async (client, sdk) => {
      const command = new sdk.PutObjectCommand({
        ...this.object(key),
        Body: Buffer.from(content),
        IfNoneMatch: ifAbsent ? '*' : undefined,
        Metadata: writeId ? { [WRITE_ID]: writeId } : undefined,
      });
      try {
        await client.send(command);
        return 'written';
      } catch (error) {
        if (ifAbsent && statusOf(error) === 412) return 'exists';
        if (ifAbsent && statusOf(error) === 409) return 'raced';
        if (ifAbsent && isUnimplemented(error)) return 'unsupported';
        throw error;
      }
    });
  }

  /** A large file goes in parts, which are discarded if one of them fails. */
  upload(key: string, localPath: string): Promise<void> {
    return this.request('write', key, async (client) => {
      const { Upload } = await import('@aws-sdk/lib-storage');
      const partSize = Math.max(PART_BYTES, Math.ceil((await stat(localPath)).size / MAX_PARTS));
      const body = createReadStream(localPath);
      try {
        await new Upload({ client, partSize, params: { ...this.object(key), Body: body } }).done();
      } finally {
        body.destroy();
      }
    });
  }

  /** The store does the copying. */
  copy(from: string, to: string, size: number): Promise<void> {
    return this.request('write', to, (client, sdk) =>
      copyObject(client, sdk, { bucket: this.name, from, to, size }),
    );
  }

  async delete(keys: readonly string[]): Promise<void> {
    for (let start = 0; start < keys.length; start += DELETE_BATCH) {
      const batch = keys.slice(start, start + DELETE_BATCH);
      // One at a time, each refusal has a proper error; and some stores have no batch delete.
      await inBatches(batch.length > 1 ? await this.deleteBatch(batch) : batch, (key) =>
        this.request('delete', key, (client, sdk) =>
          client.send(new sdk.DeleteObjectCommand(this.object(key))).catch((error: unknown) => {
            if (!isMissingKey(error)) throw error;
          }),
        ),
      );
    }
  }

  /** Gives the keys that are left. */
  private deleteBatch(keys: string[]): Promise<string[]> {
    return this.request('delete', keys[0] ?? '', async (client, sdk) => {
      const input = { Bucket: this.name, Delete: { Quiet: true, Objects: keys.map((Key) => ({ Key })) } };
      try {
        const { Errors = [] } = await client.send(new sdk.DeleteObjectsCommand(input));
        return Errors.flatMap(({ Key }) => Key ?? []);
      } catch (error) {
        if (isUnimplemented(error)) return keys;
        throw error;
      }
    });
  }

  private object(key: string) {
    return { Bucket: this.name, Key: key };
  }

  private async request<T>(
    action: Action,
    key: string,
    send: (client: S3Client, sdk: Sdk) => Promise<T>,
  ): Promise<T> {
    try {
      const { client, sdk } = await this.connection.open();
      return await send(client, sdk);
    } catch (error) {
      throw explain(error, action, this.locate(key), this.connection.endpoint());
    }
  }
}

function infoOf(reply: { ContentLength?: number; LastModified?: Date; ETag?: string }): FileInfo {
  const { ContentLength: size = 0, LastModified: modified = new Date(), ETag: tag } = reply;
  return { size, modified, tag: tag ?? `${size}-${modified.getTime()}` };
}
