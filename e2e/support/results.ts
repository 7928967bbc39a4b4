import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { App } from '../../electron/api/app.ts';
import { procedures, type Method } from '../../electron/api/contract.ts';
import { openResult } from '../../electron/api/handlers/results.ts';
import type { Host } from '../../electron/api/host.ts';
import { userFolders } from '../../electron/api/user-folders.ts';
import { tempDirectory } from './fixtures.ts';
import { tempWorkspace } from './workspace.ts';

/** An app on an empty workspace. On the desktop, its save dialog accepts the offered name, in `saved`. */
export async function resultsApp(shell: 'desktop' | 'browser' = 'desktop') {
  const root = tempWorkspace();
  const saved = tempDirectory();
  const host = { chooseSavePath: async (name: string) => join(saved, name) } as Host;
  const app = new App(shell, userFolders(tempDirectory()), shell === 'desktop' ? host : undefined);
  await app.openWorkspace(root);
  onTestFinished(() => app.close());
  const call = (signal = new AbortController().signal) => ({ app, signal });

  async function open(select: string, evaluate: 'once' | 'lazily' = 'once') {
    const handle = await openResult(call(), { prepare: async () => select, evaluate });
    const ask = (verb: string, input = {}, signal?: AbortSignal) =>
      procedures[`results/${verb}` as Method].invoke({ id: handle.id, ...input }, call(signal));
    const page = (view = {}, offset = 0, limit = 1000) =>
      ask('page', { view, offset, limit }) as Promise<string[][]>;
    const save = async (format: string, view = {}) => {
      await ask('export', { format, view, name: 'out' });
      return join(saved, `out.${format}`);
    };
    return { ...handle, ask, page, save };
  }
  return { app, root, saved, call, open };
}

/** SQL for a value that some tool gets wrong, and its exact text. */
const HARD_VALUES = [
  ['9007199254740993::BIGINT', '9007199254740993'],
  ['12345678901234567.89::DECIMAL(19,2)', '12345678901234567.89'],
  ["TIMESTAMP_NS '2024-03-10 02:30:00.123456789'", '2024-03-10T02:30:00.123456789'],
  ["DATE '2024-03-01'", '2024-03-01'],
  ["'5d8a1c3e-0000-4000-8000-00000000000f'::UUID", '5d8a1c3e-0000-4000-8000-00000000000f'],
  ["'nan'::DOUBLE", 'NaN'],
  ["TIMESTAMPTZ '2024-01-01 00:30:00.000001+02'", '2023-12-31T22:30:00.000001Z'],
  [`'-${'9'.repeat(38)}'::HUGEINT`, `-${'9'.repeat(38)}`],
  ["'170141183460469231731687303715884105727'::HUGEINT", '170141183460469231731687303715884105727'],
  ["INTERVAL '-1 day 1 microsecond'", '-1 day 00:00:00.000001'],
  ["'01:02:03+05:30'::TIMETZ", '01:02:03+05:30'],
  ["'infinity'::DATE", 'infinity'],
  ["'-infinity'::TIMESTAMP_NS", '-infinity'],
  ["'\\x5Cx00\\xFF'::BLOB", '\\x5Cx00\\xFF'],
  ["chr(65279) || 'id'", '\uFEFFid'],
  ["'<img src=x>'", '<img src=x>'],
  ["'''; drop table t'", "'; drop table t"],
];

export const HARD_ROW = `SELECT ${HARD_VALUES.map(([value], index) => `${value} AS c${index}`).join(', ')}`;
export const HARD_TEXTS = HARD_VALUES.map(([, text]) => text);
