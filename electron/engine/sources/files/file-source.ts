import { join } from 'node:path';
import type { Problem } from '../../errors.ts';
import { forEachLimited } from '../concurrency.ts';
import { explainFailure } from '../readers/failure.ts';
import type { SourceConfig } from '../source-config.ts';
import type { SourceContext, SourceRead } from '../source.ts';
import { HashCache, type HashedFile } from './hash-cache.ts';
import { byName, listInbox } from './inbox.ts';
import { isMarked } from './provenance.ts';

const CHANGING: Problem = {
  message: 'The file changed while it was being read.',
  hint: 'Run again once it is complete.',
};

/** Reads the files of the pipeline's inbox that the table has no mark for. */
export async function readInbox(config: SourceConfig, context: SourceContext): Promise<SourceRead> {
  const inbox = join(context.workspaceRoot, 'inbox', context.pipeline);
  const [{ files, failures }, cache] = await Promise.all([
    listInbox(inbox, config.files?.path),
    HashCache.open(context.cacheDirectory, context.session.signal),
  ]);
  const skipped = new Map(failures.map(({ name, error }) => [name, explainFailure(error)]));

  const pending: HashedFile[] = [];
  await forEachLimited(files, async (file) => {
    try {
      const hashed = await cache.hash(file);
      if (!isMarked(context.table.marks, hashed)) pending.push(hashed);
    } catch (error) {
      skipped.set(file.name, explainFailure(error));
    }
  });

  let batches: Omit<SourceRead, 'warnings'> = { inputs: [] };
  if (pending.length > 0) {
    context.progress(`Reading ${pending.length === 1 ? '1 file' : `${pending.length} files`}`);
    const [{ readFiles }, { toBatches }] = await Promise.all([
      import('../readers/read-files.ts'),
      import('./file-batches.ts'),
    ]);
    const { parts, unreadable } = await readFiles(pending.sort(byName), config.files ?? {}, context);
    for (const [{ name }, problem] of unreadable) skipped.set(name, problem);
    // The rows are staged by now, so a file that passes this check can no longer affect them.
    await forEachLimited(pending, async (file) => {
      if (!(await cache.isUnchanged(file))) skipped.set(file.name, CHANGING);
    });
    batches = await toBatches(parts, (file) => !skipped.has(file.name), config.keep, context);
  }
  await cache.save();

  const warnings = [...skipped]
    .map(([name, problem]) => ({ name, problem }))
    .sort(byName)
    .map(({ name, problem }) => ({
      ...problem,
      file: ['inbox', context.pipeline, name].filter(Boolean).join('/'),
      message: `Not loaded. ${problem.message}`,
    }));
  return { ...batches, warnings };
}
