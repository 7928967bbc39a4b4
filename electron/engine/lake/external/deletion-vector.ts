import { readFile } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { messageOf, TarnError } from '../../errors.ts';
import type { DeletionVector } from '../log/actions.ts';
import { decodePath } from '../log/replay.ts';
import type { DataFile } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';
import { visitBitmap } from './roaring.ts';

const Z85 = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';
const UUID_LENGTH = 20;

/** One bit for each row of the file up to its last deleted one, the first row in the highest bit. */
export async function deletedRows(folder: TableFolder, file: DataFile): Promise<Buffer | undefined> {
  const vector = file.add.deletionVector;
  if (!vector) return undefined;
  try {
    const bitmap = await readBitmap(folder, vector);
    let [count, last] = [0, 0];
    visitBitmap(bitmap, (row) => {
      count++;
      last = Math.max(last, row);
    });
    if (count !== vector.cardinality) throw new Error(`it has ${count} rows, not ${vector.cardinality}`);
    if (last >= file.rows + count) throw new Error(`the file has no row ${last}`);
    const mask = Buffer.alloc(Math.floor(last / 8) + 1);
    visitBitmap(bitmap, (row) => {
      const byte = Math.floor(row / 8);
      mask[byte] = (mask[byte] ?? 0) | (0x80 >> (row % 8));
    });
    return mask;
  } catch (error) {
    const message = `The deletion vector of ${file.path} in ${folder.name} cannot be read: ${messageOf(error)}.`;
    throw new TarnError('storage', message, { cause: error });
  }
}

async function readBitmap(folder: TableFolder, vector: DeletionVector): Promise<Buffer> {
  const { storageType, pathOrInlineDv, sizeInBytes } = vector;
  if (storageType === 'i') return decodeZ85(pathOrInlineDv).subarray(0, sizeInBytes);
  const [localPath = ''] = await folder.localPaths([{ path: pathOf(folder, vector) }]);
  const content = await readFile(localPath);
  if (content[0] !== 1) throw new Error(`its file has format ${content[0]}`);
  const start = (vector.offset ?? 1) + 4;
  const bitmap = content.subarray(start, start + sizeInBytes);
  if (content.readUInt32BE(start + sizeInBytes) !== crc32(bitmap)) throw new Error('its checksum is wrong');
  return bitmap;
}

function pathOf(folder: TableFolder, { storageType, pathOrInlineDv: text }: DeletionVector): string {
  if (storageType === 'p') return decodePath(folder, text);
  if (storageType !== 'u') throw new Error(`Tarn does not implement the storage type "${storageType}"`);
  const prefix = text.slice(0, -UUID_LENGTH);
  const uuid = decodeZ85(text.slice(-UUID_LENGTH))
    .toString('hex')
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  return `${prefix && `${prefix}/`}deletion_vector_${uuid}.bin`;
}

function decodeZ85(text: string): Buffer {
  const bytes = Buffer.alloc(Math.floor(text.length / 5) * 4);
  for (let word = 0; word * 4 < bytes.length; word++) {
    const digits = Array.from(text.slice(word * 5, word * 5 + 5), (character) => Z85.indexOf(character));
    if (digits.includes(-1)) throw new Error('it is not Z85 text');
    bytes.writeUInt32BE(
      digits.reduce((value, digit) => value * 85 + digit),
      word * 4,
    );
  }
  return bytes;
}
