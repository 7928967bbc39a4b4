import { z } from 'zod';
import type { Lakehouse } from '../../engine/workspace/lakehouse.ts';
import { readState, statePath, writeState } from '../../engine/workspace/state-directory.ts';
import { serial } from '../serial.ts';

export const draftSchema = z.strictObject({
  text: z.string(),
  /** The hash of the file that the text started from; null if there was no file. */
  base: z.string().nullable(),
});

export type Draft = z.infer<typeof draftSchema>;

/** The editor's unsaved text, kept so that it outlasts the window and the app. */
export function keptDrafts({ root }: Lakehouse) {
  const path = statePath(root, 'drafts.json');
  const inTurn = serial();
  const read = async () =>
    z
      .record(z.string(), draftSchema)
      .catch({})
      .parse(await readState(path));
  return {
    all: () => inTurn(read),
    keep: (file: string, draft: Draft | null) =>
      inTurn(async () => {
        const { [file]: _, ...others } = await read();
        await writeState(path, draft ? { ...others, [file]: draft } : others);
      }),
    close: () => inTurn(() => Promise.resolve()),
  };
}
