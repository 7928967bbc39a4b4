import type { RunRequest } from '../../engine/run/prepare.ts';
import type { Lakehouse } from '../../engine/workspace/lakehouse.ts';
import { printTable } from './table.ts';
import { printJson } from './terminal.ts';

export async function printDryRun(lakehouse: Lakehouse, request: RunRequest, json = false): Promise<void> {
  const { dryRun } = await import('../../engine/run/forecast.ts');
  const steps = await dryRun(lakehouse, request);
  if (json)
    return printJson({
      dry_run: true,
      steps: steps.map(({ staysLocal, ...step }) => ({ ...step, stays_local: staysLocal })),
    });
  const showsEngine = steps.some(({ engine }) => engine);
  const rows = steps.map(({ name, action, reason = 'up to date', stale, engine = 'duckdb', staysLocal }) => [
    name,
    action,
    ...(showsEngine ? [engine] : []),
    [
      reason,
      stale && '(stale: it keeps rows that an earlier SQL built)',
      staysLocal && `(stays local: ${staysLocal})`,
    ]
      .filter(Boolean)
      .join(' '),
  ]);
  if (rows.length > 0) printTable(['Step', 'Would', ...(showsEngine ? ['Engine'] : []), 'Why'], rows);
  const due = steps.filter(({ action }) => action !== 'keep');
  console.log(`${due.length} of ${steps.length} steps would run. Nothing was written.`);
}
