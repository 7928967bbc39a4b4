import type { S3Client } from '@aws-sdk/client-s3';
import { inBatches } from '../batches.ts';
import type { Sdk } from './client.ts';

/** One request may copy 5 GB, but a store can stay silent until it has. */
const PART_BYTES = 256 * 2 ** 20;
const PARTS_AT_ONCE = 4;

/** Copies within a bucket. A large object goes in parts, which are discarded if one of them fails. */
export async function copyObject(
  client: S3Client,
  sdk: Sdk,
  { bucket, from, to, size }: { bucket: string; from: string; to: string; size: number },
  partBytes = PART_BYTES,
): Promise<void> {
  const target = { Bucket: bucket, Key: to };
  const CopySource = [bucket, ...from.split('/')].map(encodeURIComponent).join('/');
  if (size <= partBytes) {
    await client.send(new sdk.CopyObjectCommand({ ...target, CopySource }));
    return;
  }
  const { UploadId } = await client.send(new sdk.CreateMultipartUploadCommand(target));
  const upload = { ...target, UploadId };
  const copyPart = async (PartNumber: number) => {
    const CopySourceRange = `bytes=${(PartNumber - 1) * partBytes}-${Math.min(PartNumber * partBytes, size) - 1}`;
    const reply = await client.send(
      new sdk.UploadPartCopyCommand({ ...upload, PartNumber, CopySource, CopySourceRange }),
    );
    return { PartNumber, ETag: reply.CopyPartResult?.ETag };
  };
  try {
    const numbers = Array.from({ length: Math.ceil(size / partBytes) }, (_, index) => index + 1);
    const Parts = await inBatches(numbers, copyPart, PARTS_AT_ONCE);
    await client.send(new sdk.CompleteMultipartUploadCommand({ ...upload, MultipartUpload: { Parts } }));
  } catch (error) {
    // The first failure is the one to report.
    await client.send(new sdk.AbortMultipartUploadCommand(upload)).catch(() => undefined);
    throw error;
  }
}
