import { DAY_MS } from '../../days.ts';
import { decimalOf } from './schema.ts';

// The text of a value in Delta's log, as Iceberg stores it.

const MOMENT = /^(\d{4}-\d\d-\d\d)[ T](\d\d:\d\d:\d\d)(?:\.(\d{1,6}))?(Z|[+-]\d\d:\d\d)?$/;

export type AvroValue = string | number | bigint | boolean | Buffer;

export function avroType(type: string, name: string): unknown {
  const digits = decimalOf(type);
  if (digits)
    return { type: 'fixed', name, size: decimalBytes(digits.precision), logicalType: 'decimal', ...digits };
  if (type === 'date') return { type: 'int', logicalType: 'date' };
  if (!type.startsWith('timestamp')) return type;
  return { type: 'long', logicalType: 'timestamp-micros', 'adjust-to-utc': type === 'timestamptz' };
}

export function avroValue(text: string, type: string): AvroValue {
  const digits = decimalOf(type);
  if (digits) return twosComplement(unscaled(text, digits.scale), decimalBytes(digits.precision));
  switch (type) {
    case 'string':
      return text;
    case 'boolean':
      return text === 'true';
    case 'int':
      return Number(BigInt(text));
    case 'long':
      return BigInt(text);
    case 'float':
    case 'double':
      return Number(text.replace(/inf$/i, 'Infinity'));
    case 'date':
      return Date.parse(`${text}T00:00:00Z`) / DAY_MS;
    default: {
      const [, date, time, fraction = '', zone = 'Z'] = MOMENT.exec(text) ?? [];
      if (!date) throw new Error(`"${text}" cannot be stored as an Iceberg ${type}.`);
      return BigInt(Date.parse(`${date}T${time}${zone}`)) * 1000n + BigInt(fraction.padEnd(6, '0'));
    }
  }
}

/** Iceberg's binary form of a single value. */
export function boundBytes(text: string, type: string, side: 'lower' | 'upper'): Buffer {
  const digits = decimalOf(type);
  if (digits) return twosComplement(unscaled(text, digits.scale));
  const value = avroValue(text, type);
  if (typeof value === 'string' || Buffer.isBuffer(value)) return Buffer.from(value);
  if (typeof value === 'boolean') return Buffer.of(Number(value));
  const bytes = Buffer.alloc(typeof value === 'bigint' || type === 'double' ? 8 : 4);
  if (typeof value === 'bigint') bytes.writeBigInt64LE(value);
  else if (type === 'int' || type === 'date') bytes.writeInt32LE(value);
  else {
    // Iceberg sorts -0 below 0, and Delta's statistics do not tell them apart.
    const signed = value === 0 ? (side === 'lower' ? -0 : 0) : value;
    if (type === 'float') bytes.writeFloatLE(signed);
    else bytes.writeDoubleLE(signed);
  }
  return bytes;
}

function unscaled(text: string, scale: number): bigint {
  const [whole = '', fraction = ''] = text.split('.');
  return BigInt(whole + fraction.padEnd(scale, '0').slice(0, scale));
}

function decimalBytes(precision: number): number {
  return fewestBytes(10n ** BigInt(precision) - 1n);
}

function fewestBytes(value: bigint): number {
  let size = 1;
  while (BigInt.asIntN(size * 8, value) !== value) size++;
  return size;
}

function twosComplement(value: bigint, size = fewestBytes(value)): Buffer {
  return Buffer.from(
    BigInt.asUintN(size * 8, value)
      .toString(16)
      .padStart(size * 2, '0'),
    'hex',
  );
}
