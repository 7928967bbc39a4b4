import { Database, type DatabaseOptions } from '../../compute/database.ts';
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
  closing?: NodeJS.Timeout;
}

/** Long enough for a dashboard's tiles to follow its filters. */
const LINGER_MS = 1000;

/** By their options, so that no query gets the limits or the folders of earlier settings. */
const instances = new Map<string, SharedDatabase>();

/**
 * A session that can reach no file outside the lake and the attached tables, since a dashboard may be someone else's and runs
 * on opening. Queries that come together share one instance, and so one memory limit.
 */
export async function withDashboardSession<T>(
  { root }: Lakehouse,
  work: (session: Session) => Promise<T>,
  signal?: AbortSignal,
  seconds = TIME_LIMIT_SECONDS,
): Promise<T> {
  const options = await confinedOptions(root);
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(tookTooLong(seconds)), seconds * 1000);
  try {
    return await withSharedDatabase(options, (database) =>
      database.withSession(work, AbortSignal.any([limit.signal, ...(signal ? [signal] : [])])),
    );
  } finally {
    clearTimeout(timer);
  }
}

async function withSharedDatabase<T>(
  options: DatabaseOptions,
  work: (database: Database) => Promise<T>,
): Promise<T> {
  // The spill folder has a new name each time.
  const key = JSON.stringify({ ...options, spillDirectory: undefined });
  const shared = instances.get(key) ?? { database: Database.open(options), users: 0 };
  instances.set(key, shared);
  clearTimeout(shared.closing);
  shared.users++;
  let database: Database | undefined;
  let hasFailed = true;
  const close = () => {
    instances.delete(key);
    database?.close();
  };
  try {
    database = await shared.database;
    const result = await work(database);
    hasFailed = false;
    return result;
  } finally {
    if (--shared.users === 0) {
      // After a fatal error an instance answers nothing more.
      if (hasFailed) close();
      else shared.closing = setTimeout(close, LINGER_MS).unref();
    }
  }
}

function tookTooLong(seconds: number): TarnError {
  return new TarnError('query', `The query was stopped at its time limit of ${seconds} s.`, {
    hint: 'Move the heavy work into a model. A tile can also ask for more seconds with "timeout".',
  });
}

export async function openConfined(root: string): Promise<Database> {
  return Database.open(await confinedOptions(root));
}

async function confinedOptions(root: string): Promise<DatabaseOptions> {
  const settings = await loadSettings(root);
  const { limits } = settings;
  return {
    memoryLimit: limits.memory,
    threads: limits.threads,
    spillDirectory: await spillDirectory(root),
    confineTo: [...tableFolders(root, await activeTarget(root)), ...attachedFolders(root, settings)],
  };
}
