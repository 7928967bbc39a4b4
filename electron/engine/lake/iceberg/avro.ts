import { randomBytes } from 'node:crypto';
import { setImmediate as breathe } from 'node:timers/promises';
import { promisify } from 'node:util';
import { deflateRaw, inflateRaw } from 'node:zlib';
import type { Schema, Type } from 'avsc';
import { TarnError } from '../../errors.ts';

// Avro container files, in which every `long` is a bigint.

const MAGIC = Buffer.from('Obj\x01', 'latin1');
const SYNC_BYTES = 16;
const RECORDS_PER_TURN = 1000;

export const FIRST_PARTITION_ID = 1000;

/** The key of a partition value in a record. Writers spell its name in ways that Avro may forbid; the id is sure. */
export function partitionSlot(fieldId: number): string {
  return `p${fieldId}`;
}

async function compile(schemaJson: string): Promise<Type> {
  const { default: avro } = await import('avsc');
  const long = avro.types.LongType.__with({
    fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
    toBuffer: (value: bigint) => {
      const bytes = Buffer.alloc(8);
      bytes.writeBigInt64LE(value);
      return bytes;
    },
    fromJSON: BigInt,
    toJSON: Number,
    isValid: (value: unknown) => typeof value === 'bigint',
    compare: (a: bigint, b: bigint) => Math.sign(Number(a - b)),
  });
  const schema = JSON.parse(schemaJson, (_, value: { 'field-id'?: number } | null) => {
    const id = value?.['field-id'] ?? 0;
    return id >= FIRST_PARTITION_ID ? { ...value, name: partitionSlot(id) } : value;
  }) as Schema;
  const isLong = (each: unknown) =>
    each === 'long' || (each instanceof Object && 'type' in each && each.type === 'long');
  return avro.Type.forSchema(schema, { typeHook: (each) => (isLong(each) ? long : undefined) });
}

let framing: Promise<[header: Type, block: Type]> | undefined;

function frames(): Promise<[header: Type, block: Type]> {
  const record = (fields: Record<string, unknown>) =>
    compile(
      JSON.stringify({
        type: 'record',
        fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
      }),
    );
  const sync = { type: 'fixed', name: 'sync', size: SYNC_BYTES };
  return (framing ??= Promise.all([
    record({ meta: { type: 'map', values: 'bytes' }, sync }),
    record({ count: 'long', data: 'bytes', sync }),
  ]));
}

function cursor(bytes: Buffer, start = 0) {
  let position = start;
  return {
    hasMore: () => position < bytes.length,
    next(type: Type): unknown {
      const { value, offset } = type.decode(bytes, position) as { value: unknown; offset: number };
      if (offset < 0) throw new Error('it is cut short');
      position = offset;
      return value;
    },
  };
}

export async function readAvro(content: Buffer): Promise<{ meta: Map<string, string>; records: unknown[] }> {
  if (!content.subarray(0, MAGIC.length).equals(MAGIC)) throw new Error('it is not an Avro file');
  const [headerType, blockType] = await frames();
  const file = cursor(content, MAGIC.length);
  const header = file.next(headerType) as { meta: Record<string, Buffer>; sync: Buffer };
  const meta = new Map(Object.entries(header.meta).map(([key, value]) => [key, value.toString()]));
  const type = await compile(meta.get('avro.schema') ?? '');
  const records: unknown[] = [];
  while (file.hasMore()) {
    const { count, data, sync } = file.next(blockType) as { count: bigint; data: Buffer; sync: Buffer };
    if (!sync.equals(header.sync)) throw new Error('a block does not end where it should');
    const block = cursor(await unpack(meta.get('avro.codec') ?? 'null', data));
    for (let left = Number(count); left > 0; left--) {
      if (records.push(block.next(type)) % RECORDS_PER_TURN === 0) await breathe();
    }
  }
  return { meta, records };
}

async function unpack(codec: string, data: Buffer): Promise<Buffer> {
  switch (codec) {
    case 'null':
      return data;
    case 'deflate':
      return promisify(inflateRaw)(data);
    case 'snappy': {
      const { compressionsAlgorithms } = await import('@platformatic/kafka');
      // A checksum follows the Snappy data.
      return compressionsAlgorithms.snappy.decompressSync(data.subarray(0, -4));
    }
    case 'zstandard':
      return Buffer.from((await import('fzstd')).decompress(data));
    default:
      throw new TarnError('unsupported', `Tarn cannot read Iceberg manifests compressed with ${codec}.`, {
        hint: 'It reads deflate, snappy and zstandard.',
      });
  }
}

export async function writeAvro(
  schema: object,
  records: readonly unknown[],
  properties: Record<string, string>,
): Promise<Buffer> {
  const [headerType, blockType] = await frames();
  const schemaJson = JSON.stringify(schema);
  const type = await compile(schemaJson);
  const texts = Object.entries({ ...properties, 'avro.schema': schemaJson, 'avro.codec': 'deflate' });
  const meta = Object.fromEntries(texts.map(([key, text]) => [key, Buffer.from(text)]));
  const sync = randomBytes(SYNC_BYTES);
  const data = await promisify(deflateRaw)(Buffer.concat(records.map((record) => type.toBuffer(record))));
  const blocks =
    records.length > 0 ? [blockType.toBuffer({ count: BigInt(records.length), data, sync })] : [];
  return Buffer.concat([MAGIC, headerType.toBuffer({ meta, sync }), ...blocks]);
}
