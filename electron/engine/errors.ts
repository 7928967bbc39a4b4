/** A place in a user's file. `file` is relative to the workspace, with forward slashes; lines and columns count from 1. */
export interface Place {
  file?: string;
  line?: number;
  column?: number;
}

/** What failed, where, and what to do about it. Errors and warnings travel in this one shape. */
export interface Problem extends Place {
  message: string;
  hint?: string;
}

export type ErrorCode =
  | 'usage' // The command or call itself is wrong.
  | 'invalid' // A user's file or data is wrong.
  | 'not-found'
  | 'query' // The SQL engine refused a statement.
  | 'unconfirmed' // It would lose something, and the user has not agreed to that.
  | 'conflict' // Someone else changed or holds the thing.
  | 'unsupported'
  | 'storage'
  | 'remote' // Another service failed or refused.
  | 'timeout'
  | 'cancelled'
  | 'internal';

/** An error as plain data, for logs and transports. */
export interface Failure extends Problem {
  code: ErrorCode;
}

export class TarnError extends Error {
  override readonly name = 'TarnError';
  readonly code: ErrorCode;
  readonly problem: Problem;

  constructor(code: ErrorCode, message: string, details: Place & { hint?: string; cause?: unknown } = {}) {
    const { cause, ...rest } = details;
    super(message, { cause });
    this.code = code;
    this.problem = { ...rest, message };
  }
}

export function cancelled(): TarnError {
  return new TarnError('cancelled', 'Cancelled.');
}

export function throwIfCancelled(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw signal.reason instanceof TarnError ? signal.reason : cancelled();
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of a failed system call, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'syscall' in error && 'code' in error ? String(error.code) : undefined;
}

/** Node gives a code. DuckDB gives only the system's words, which differ on Windows. */
export function isDiskFull(error: unknown): boolean {
  return (
    ['ENOSPC', 'EDQUOT'].includes(systemCode(error) ?? '') ||
    /^IO Error: .*(No space left on device|quota exceeded|not enough space on the disk)/.test(
      messageOf(error),
    )
  );
}

export function toFailure(error: unknown): Failure {
  if (isDiskFull(error)) {
    const hint = 'Free some space and try again. Every table is whole, at its last version.';
    return { code: 'storage', message: `The disk is full (${messageOf(error)}).`, hint };
  }
  if (error instanceof TarnError) return { ...error.problem, code: error.code };
  if (error instanceof Error && error.name === 'AbortError') return toFailure(cancelled());
  return { code: systemCode(error) ? 'storage' : 'internal', message: messageOf(error) };
}

/** `file:line:column: message`, then the hint on a line of its own. */
export function formatProblem({ file, line, column, message, hint }: Problem): string {
  const place = file
    ? [file, line, line && column].filter(Boolean).join(':')
    : line && `line ${line}${column ? `, column ${column}` : ''}`;
  return `${place ? `${place}: ` : ''}${message}${hint ? `\n  ${hint}` : ''}`;
}

/** Runs `work`. A `TarnError` is added to `problems` instead of ending the caller, so that all faults show at once. */
export function collectProblems<T>(problems: Problem[], work: () => T, fallback: Place = {}): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof TarnError)) throw error;
    problems.push(error.problem.file ? error.problem : { ...fallback, ...error.problem });
    return undefined;
  }
}
