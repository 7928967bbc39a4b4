import type { Lakehouse } from '../../engine/workspace/lakehouse.ts';
import { loadSettings, SETTINGS_FILE } from '../../engine/workspace/settings.ts';
import type { ApiEvent } from '../events.ts';
import { serial } from '../serial.ts';
import type { ActiveRuns } from './active-runs.ts';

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
      const { limits } = await loadSettings(this.lakehouse.root);
      if (this.runs.idle) await this.lakehouse.database.setLimits(limits);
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
