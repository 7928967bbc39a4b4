import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { compressionsAlgorithms } from '@platformatic/kafka';
import { Decompress } from 'fzstd';

const MAX_UNPACKED_BYTES = 256 << 20;

/** Java clients wrap Snappy blocks in a framing of their own, which starts with this and two version numbers. */
const XERIAL = Buffer.from('\x82SNAPPY\0', 'latin1');

/** `codec` is the number in a record batch's attributes. */
export async function decompress(codec: number, packed: Buffer): Promise<Buffer> {
  switch (codec) {
    case 0:
      return packed;
    case 1:
      return promisify(gunzip)(packed, { maxOutputLength: MAX_UNPACKED_BYTES });
    case 2:
      return unsnappy(packed);
    case 3:
      return compressionsAlgorithms.lz4.decompressSync(packed);
    case 4:
      return unzstd(packed);
    default:
      throw new Error(`compression type ${codec} is unknown`);
  }
}

function unsnappy(packed: Buffer): Buffer {
  const { snappy } = compressionsAlgorithms;
  if (!packed.subarray(0, XERIAL.length).equals(XERIAL)) return snappy.decompressSync(packed);
  const blocks: Buffer[] = [];
  for (let at = XERIAL.length + 8; at < packed.length;) {
    const end = at + 4 + packed.readUInt32BE(at);
    blocks.push(snappy.decompressSync(packed.subarray(at + 4, end)));
    at = end;
  }
  return Buffer.concat(blocks);
}

/** The client's own zstd needs Node 22. */
function unzstd(packed: Buffer): Buffer {
  const blocks: Uint8Array[] = [];
  let size = 0;
  new Decompress((block) => {
    size += block.length;
    if (size > MAX_UNPACKED_BYTES) throw new Error('it unpacks to more than 256 MB');
    blocks.push(block);
  }).push(packed, true);
  return Buffer.concat(blocks);
}
