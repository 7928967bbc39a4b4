import { z } from 'zod';
import { toFailure } from '../../engine/errors.ts';
import { findDestination } from '../../engine/run/import/destination.ts';
import type { ImportPreview } from '../../engine/run/import/preview.ts';
import { snakeCase, writeStarterModel } from '../../engine/run/import/starter-model.ts';
import type { RunRequest } from '../../engine/run/prepare.ts';
import { procedure } from '../procedure.ts';
import { uploads } from '../services/uploads.ts';
import { openResult } from './results.ts';

const id = z.string();

const importRequest = z.strictObject({
  uploads: z.array(id).min(1).max(500),
  table: z.string(),
  pipeline: z.string().optional(),
  options: z.record(z.string(), z.unknown()).optional(),
});

export const importProcedures = {
  /** Replies with a table name that suits the file, too. */
  'imports/begin': procedure(
    z.strictObject({ name: z.string().min(1).max(255), size: z.int().min(0) }),
    async ({ name, size }, { app }) => ({
      id: await app.service(uploads).begin(name, size),
      suggestion: snakeCase(name.replace(/(\.\w+)?(\.gz)?$/i, '')).slice(0, 60) || 'imported',
    }),
  ),

  'imports/append': procedure(
    z.strictObject({ id, offset: z.coerce.number<number>().int().min(0), bytes: z.instanceof(Uint8Array) }),
    (input, { app }) => app.service(uploads).append(input.id, input.offset, input.bytes),
  ),

  'imports/discard': procedure(z.strictObject({ id }), (input, { app }) =>
    app.service(uploads).discard(input.id),
  ),

  /** The caller closes `result`. A large text file can be previewed before all of it has come. */
  'imports/preview': procedure(importRequest, async (request, call) => {
    const { previewImport } = await import('../../engine/run/import/preview.ts');
    const lakehouse = call.app.lakehouse();
    const files = request.uploads.map((each) => call.app.service(uploads).get(each));
    const destination = await findDestination(lakehouse, request);
    let preview: ImportPreview = { files: [], columns: [], rejects: [], ambiguities: [], notes: [] };
    const result = await openResult(call, {
      evaluate: 'once',
      async prepare(session) {
        const { select, ...found } = await previewImport(lakehouse.root, session, destination, files);
        preview = found;
        return select;
      },
    });
    const { isNew, pipeline, choices } = destination;
    return { ...preview, result, isNew, pipeline, choices };
  }),

  /** Imports, gives a new source a silver model, and builds what the source feeds. `show` is the table to look at. */
  'imports/confirm': procedure(importRequest, async (request, { app, signal }) => {
    const { importFiles, requireSuccess } = await import('../../engine/run/import/import-files.ts');
    const lakehouse = app.lakehouse();
    const files = request.uploads.map((each) => app.service(uploads).complete(each));
    const destination = await findDestination(lakehouse, request);
    const execute = (run: RunRequest) => app.runs().complete(run, signal);
    const report = await importFiles(lakehouse, { ...request, files }, { signal, execute });
    // The paths of uploads mean nothing to the user.
    for (const [index, account] of report.files.entries()) {
      account.file = files[index]?.name ?? account.file;
      if (account.error) account.error.file = account.file;
    }
    const { table, pipeline, saved } = report;
    if (saved) app.emit({ type: 'files-changed', files: [saved] });
    if (!report.files.some(({ status }) => status === 'loaded' || status === 'replaced'))
      return { ...report, show: table };
    try {
      const model = destination.isNew
        ? await writeStarterModel(lakehouse, destination, report.columns)
        : undefined;
      if (model) app.emit({ type: 'files-changed', files: [model.file] });
      requireSuccess(await execute({ pipeline, select: [`${table}+`] }));
      return { ...report, show: model?.table ?? table };
    } catch (error) {
      return { ...report, show: table, modelFailure: toFailure(error) };
    }
  }),
};
