import { onTestFinished } from 'vitest';
import { Database } from '../../electron/engine/compute/database.ts';
import { makeTempDirectory, removeDirectory, writeFiles } from './temp.ts';

/** A folder holding `files`, removed when the current test ends. */
export function tempDirectory(files: Record<string, string | Uint8Array> = {}) {
  const root = makeTempDirectory();
  onTestFinished(() => removeDirectory(root));
  writeFiles(root, files);
  return root;
}

/** A real DuckDB instance and session, closed when the current test ends. */
export async function tempDatabase() {
  const database = await Database.open();
  const session = await database.openSession();
  onTestFinished(async () => {
    await session.close();
    database.close();
  });
  return { database, session };
}
