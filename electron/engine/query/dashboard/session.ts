import { Database } from '../../compute/database.ts';
import type { Session } from '../../compute/session.ts';
import { TarnError } from '../../errors.ts';
import { TIME_LIMIT_SECONDS } from '../../workspace/dashboard/schema.ts';
import { spillDirectory, type Lakehouse } from '../../workspace/lakehouse.ts';
import { attachedFolders } from '../../workspace/attached-settings.ts';
import { loadSettings } from '../../workspace/settings.ts';
import { activeTarget } from '../../workspace/active-target.ts';
import { tableFolders } from '../../workspace/storage-access.ts';

interface SharedDatabase {
  database: Promise<Database>;
  users: number;
}

const inUse = new Map<string, SharedDatabase>();

/**
 * A session that can reach no file outside the lake and the attached tables, since a dashboard may be someone else's and runs
 * on opening. Overlapping queries share one instance, and so one memory limit; the last one closes it.
 */
export async function withDashboardSession<T>(
  { root }: Lakehouse,
  work: (session: Session) => Promise<T>,
  signal?: AbortSignal,
  seconds = TIME_LIMIT_SECONDS,
): Promise<T> {
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(tookTooLong(seconds)), seconds * 1000);
  const shared = inUse.get(root) ?? { database: openConfined(root), users: 0 };
  inUse.set(root, shared);
  shared.users++;
  let database: Database | undefined;
  try {
    database = await shared.database;
    return await database.withSession(work, AbortSignal.any([limit.signal, ...(signal ? [signal] : [])]));
  } finally {
    clearTimeout(timer);
    if (--shared.users === 0) {
      inUse.delete(root);
      database?.close();
    }
  }
}

function tookTooLong(seconds: number): TarnError {
  return new TarnError('query', `The query was stopped at its time limit of ${seconds} s.`, {
    hint: 'Move the heavy work into a model. A tile can also ask for more seconds with "timeout".',
  });
}

export async function openConfined(root: string): Promise<Database> {
  const settings = await loadSettings(root);
  const { limits } = settings;
  return Database.open({
    memoryLimit: limits.memory,
    threads: limits.threads,
    spillDirectory: await spillDirectory(root),
    confineTo: [...tableFolders(root, await activeTarget(root)), ...attachedFolders(root, settings)],
  });
}
