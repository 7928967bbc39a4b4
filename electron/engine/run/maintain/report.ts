import type { Problem } from '../../errors.ts';
import type { TableName } from '../../table-name.ts';

export interface Amount {
  files: number;
  bytes: number;
}

/** What was done to a table, or in a dry run what would be. */
export interface TableMaintenance {
  table: TableName;
  /** `rows` are past their retention, whether or not they were `deleted`. */
  expiry?: { rows: number; column: string; before: string; deleted: boolean };
  compaction?: { from: number; to: number };
  vacuum?: Amount;
  log?: Amount;
  leftovers?: Amount;
  /** Why something was held back. */
  notes: string[];
  errors: Problem[];
}

export interface MaintenanceReport {
  /** Only those with something to tell. */
  tables: TableMaintenance[];
  scratch?: Amount;
}

export function amountOf(files: readonly { size: number }[]): Amount | undefined {
  if (files.length === 0) return undefined;
  return { files: files.length, bytes: files.reduce((sum, { size }) => sum + size, 0) };
}
