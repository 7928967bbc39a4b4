import { InvalidArgumentError, type Command } from 'commander';
import { TarnError } from '../engine/errors.ts';
import type { Lakehouse } from '../engine/workspace/lakehouse.ts';

/** The folder given with `-w`, if any. */
export function workspaceOption(command: Command): string | undefined {
  return command.optsWithGlobals<{ workspace?: string }>().workspace;
}

/** Opens the command's workspace for `work`. Ctrl-C aborts the signal; a second one ends the process. */
export async function withLakehouse<T>(
  command: Command,
  work: (lakehouse: Lakehouse, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const { openLakehouse } = await import('../engine/workspace/lakehouse.ts');
  const lakehouse = await openLakehouse(workspaceOption(command) ?? '.');
  const controller = new AbortController();
  const abort = () => controller.abort();
  process.once('SIGINT', abort).once('SIGTERM', abort);
  try {
    return await work(lakehouse, controller.signal);
  } finally {
    process.off('SIGINT', abort).off('SIGTERM', abort);
    lakehouse.close();
  }
}

export async function userSwitches(root: string, target: string | undefined) {
  const { userFolders } = await import('../api/user-folders.ts');
  const { Switches } = await import('../engine/schedule/switches.ts');
  return new Switches(root, userFolders().config, target);
}

export function collectParam(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('Write it as name=value.');
  return { ...earlier, [text.slice(0, equals)]: text.slice(equals + 1) };
}

export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number above zero.');
  return Number(text);
}

export function parseVersion(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('Give a number that "tarn history" lists.');
  return Number(text);
}

/** Milliseconds. An action calls this, since the schema is too slow to load for every command. */
export async function parseDuration(text: string): Promise<number> {
  const { durationSchema } = await import('../engine/duration.ts');
  const { data } = durationSchema.safeParse(text);
  if (data !== undefined) return data;
  throw new TarnError('usage', `"${text}" is not a length of time.`, { hint: 'Write 250ms, 90s or 5m.' });
}
