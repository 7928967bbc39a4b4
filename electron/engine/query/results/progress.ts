import type { Session } from '../../compute/session.ts';

const POLL_MS = 200;

/** Runs a statement, and reports how far it has got whenever DuckDB can tell. */
export async function runWithProgress(
  session: Session,
  sql: string,
  onProgress: (fraction: number) => void,
): Promise<void> {
  // A database whose configuration is locked refuses this, and then simply reports nothing.
  await session.run('SET enable_progress_bar_print = false; SET enable_progress_bar = true').catch(() => {});
  await session.use(async (connection) => {
    const timer = setInterval(() => {
      const { percentage } = connection.progress;
      if (percentage > 0) onProgress(Math.min(1, percentage / 100));
    }, POLL_MS);
    try {
      await connection.run(sql);
    } finally {
      clearInterval(timer);
    }
  });
}
