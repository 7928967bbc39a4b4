import type { Failure } from '../../electron/api/contract.ts';

export class ApiError extends Error {
  override readonly name = 'ApiError';
  readonly failure: Failure;

  constructor(failure: Failure) {
    super(failure.message);
    this.failure = failure;
  }
}

/** The call got no answer at all. */
export class UnreachableError extends ApiError {}

export function isUnreachable(error: unknown): boolean {
  return error instanceof UnreachableError;
}

/** Anything thrown, in the one shape that errors are shown in. */
export function failureOf(error: unknown): Failure {
  if (error instanceof ApiError) return error.failure;
  return { code: 'internal', message: error instanceof Error ? error.message : String(error) };
}
