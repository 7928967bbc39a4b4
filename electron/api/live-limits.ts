import { literal } from '../engine/compute/sql.ts';
import type { Lakehouse } from '../engine/workspace/lakehouse.ts';
import { loadSettings, SETTINGS_FILE } from '../engine/workspace/settings.ts';
import type { ActiveRuns } from './active-runs.ts';
import type { ApiEvent } from './events.ts';
import { serial } from './serial.ts';

/**
 * Keeps the lakehouse's memory and threads as tarn.yml names them. DuckDB waits for its threads before it
 * changes their number, stalling every other query, so a change during a run is left for the run's end.
 */
export class LiveLimits {
  private readonly inTurn = serial();

  constructor(
    private readonly lakehouse: Lakehouse,
    private readonly runs: ActiveRuns,
  ) {}

  refresh(): Promise<void> {
    return this.inTurn(async () => {
      const { memory, threads } = (await loadSettings(this.lakehouse.root)).limits;
      if (!this.runs.idle) return;
      await this.lakehouse.database.withSession(async (session) => {
        await session.run(threads ? `SET GLOBAL threads = ${threads}` : 'RESET GLOBAL threads');
        // RESET changes the reported limit but not the enforced one (DuckDB 1.5.6), so the default is then set.
        if (!memory) await session.run('RESET GLOBAL memory_limit');
        await session.run(
          `SET GLOBAL memory_limit = ${memory ? literal(memory) : "current_setting('memory_limit')"}`,
        );
      });
    });
  }

  /** Waits for a change that is under way. */
  close(): Promise<void> {
    return this.inTurn(() => Promise.resolve());
  }
}

export function mayChangeLimits(event: ApiEvent): boolean {
  return (
    event.type === 'run-finished' || (event.type === 'files-changed' && event.files.includes(SETTINGS_FILE))
  );
}
