import { routeInbox } from '../../run/source/inbox-state.ts';
import { surveyFiles } from '../../sources/files/file-source.ts';
import type { InboxFile } from '../../sources/files/inbox.ts';
import type { Route, Unrouted } from '../../sources/files/routing.ts';
import type { TableName } from '../../table-name.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { statePath } from '../../workspace/state-directory.ts';

export interface Backlog {
  waiting: { source: TableName; name: string }[];
  unrouted: Unrouted[];
}

/** Of these files in a pipeline's inbox, those that a source has yet to load, and those that none takes. */
export async function backlogOf(
  { root, lake }: Lakehouse,
  inbox: { pipeline: string; routes: readonly Route[] },
  files: readonly InboxFile[],
  signal?: AbortSignal,
): Promise<Backlog> {
  const { routed, unrouted } = await routeInbox(root, inbox, files, { signal });
  const waiting: Backlog['waiting'] = [];
  for (const [source, own] of routed) {
    if (own.length === 0) continue;
    // A table that cannot be read is for its run to report.
    const snapshot = await lake
      .table(source)
      .latest()
      .catch(() => undefined);
    const marks = snapshot?.marks ?? new Map<string, number>();
    const cacheDirectory = statePath(root, 'sources', source);
    const { pending, skipped, cache } = await surveyFiles(own, { marks, cacheDirectory, signal });
    await cache.save();
    for (const name of [...pending.map((file) => file.name), ...skipped.keys()])
      waiting.push({ source, name });
  }
  return { waiting, unrouted };
}
