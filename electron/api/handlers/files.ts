import { z } from 'zod';
import { TarnError } from '../../engine/errors.ts';
import {
  deleteWorkspaceFile,
  readWorkspaceFile,
  renameWorkspaceFile,
  writeWorkspaceFile,
} from '../../engine/workspace/edit/files.ts';
import { listWorkspaceFiles } from '../../engine/workspace/edit/paths.ts';
import { procedure } from '../procedure.ts';
import { draftSchema, keptDrafts } from '../services/kept-drafts.ts';

export type { FileVersion } from '../../engine/workspace/edit/files.ts';
export type { Draft } from '../services/kept-drafts.ts';

const path = z.string().max(1000);

export const fileProcedures = {
  'files/list': procedure(z.strictObject({ folder: path }), ({ folder }, { app }) =>
    listWorkspaceFiles(app.lakehouse().root, folder),
  ),

  'files/read': procedure(z.strictObject({ file: path }), ({ file }, { app }) =>
    readWorkspaceFile(app.lakehouse().root, file),
  ),

  'files/write': procedure(
    z.strictObject({ file: path, text: z.string(), expectedHash: z.string().nullable() }),
    async ({ file, text, expectedHash }, { app }) => {
      const written = await writeWorkspaceFile(app.lakehouse().root, file, text, expectedHash);
      app.emit({ type: 'files-changed', files: [file] });
      return written;
    },
  ),

  'files/rename': procedure(z.strictObject({ file: path, to: path }), async ({ file, to }, { app }) => {
    await renameWorkspaceFile(app.lakehouse().root, file, to);
    app.emit({ type: 'files-changed', files: [file, to] });
  }),

  'files/delete': procedure(z.strictObject({ file: path }), async ({ file }, { app }) => {
    await deleteWorkspaceFile(app.lakehouse().root, file);
    app.emit({ type: 'files-changed', files: [file] });
  }),

  'files/drafts': procedure(z.strictObject({}), async (_, { app }) => ({
    root: app.lakehouse().root,
    drafts: await app.service(keptDrafts).all(),
  })),

  'files/keep-draft': procedure(
    z.strictObject({ root: z.string(), file: path, draft: draftSchema.nullable() }),
    ({ root, file, draft }, { app }) => {
      if (root !== app.root) throw new TarnError('conflict', 'Its workspace is no longer open.', { file });
      return app.service(keptDrafts).keep(file, draft);
    },
  ),
};
