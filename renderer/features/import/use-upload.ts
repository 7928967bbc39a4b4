import { useEffect, useState } from 'react';
import { ApiError, call } from '../../api/client.ts';

/** Enough for a preview, and well within what one request may hold. */
const PIECE_BYTES = 4 << 20;

export interface Upload {
  /** Set once enough has arrived for a preview. */
  ids?: string[];
  suggestion?: string;
  sent: number;
  isComplete: boolean;
  error?: unknown;
}

/** Sends the files to the engine while the caller is mounted, and has it discard them afterwards. */
export function useUpload(files: readonly File[]): Upload {
  const [upload, setUpload] = useState<Upload>({ sent: 0, isComplete: false });
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    const update = (change: Partial<Upload>) => {
      if (!signal.aborted) setUpload((before) => ({ ...before, ...change }));
    };
    send(files, signal, update).catch((error: unknown) => update({ error }));
    return () => controller.abort();
  }, [files]);
  return upload;
}

async function send(files: readonly File[], signal: AbortSignal, update: (change: Partial<Upload>) => void) {
  let sent = 0;
  async function sendPiece(id: string, file: File, offset: number) {
    const piece = file.slice(offset, offset + PIECE_BYTES);
    await call('imports/append', { id, offset, bytes: await bytesOf(piece, file.name) }, signal);
    update({ sent: (sent += piece.size) });
  }

  const begun = [];
  for (const file of files) {
    const { id, suggestion } = await call('imports/begin', { name: file.name, size: file.size }, signal);
    // If this fails, the engine has gone or will let the upload expire.
    signal.addEventListener('abort', () => void call('imports/discard', { id }).catch(() => {}));
    begun.push({ id, suggestion, file });
    await sendPiece(id, file, 0);
  }
  const ready = { ids: begun.map(({ id }) => id), suggestion: begun[0]?.suggestion };
  if (files.some(({ size }) => size > PIECE_BYTES)) update(ready);
  for (const { id, file } of begun)
    for (let offset = PIECE_BYTES; offset < file.size; offset += PIECE_BYTES)
      await sendPiece(id, file, offset);
  update({ ...ready, isComplete: true });
}

async function bytesOf(piece: Blob, file: string) {
  try {
    return new Uint8Array(await piece.arrayBuffer());
  } catch {
    const hint = 'It may be a folder, or may have changed since it was chosen.';
    throw new ApiError({ code: 'invalid', file, message: 'This cannot be read.', hint });
  }
}
