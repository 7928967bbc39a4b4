import type { RunEvent } from '../engine/run/record/run-record.ts';
import type { TableName } from '../engine/table-name.ts';
import type { ShellCommand } from './shell-commands.ts';

export type ApiEvent =
  | RunEvent
  /** Anything read so far may be out of date: another workspace is open, say, or the sample was cleared. */
  | { type: 'workspace-changed' }
  /** These tables were committed to, created or removed, by this process or another. */
  | { type: 'tables-changed'; tables: TableName[] }
  /** These workspace files were written, created or removed, by the workbench or anything else. */
  | { type: 'files-changed'; files: string[] }
  /** An export of this open result has got this far, from 0 to 1. */
  | { type: 'export-progress'; result: string; fraction: number }
  /** The user chose this command from the desktop app's menu, a notification or a second launch. */
  | ({ type: 'command' } & ShellCommand);

export type Listener = (event: ApiEvent) => void;
