import type { z } from 'zod';
import { TarnError } from '../engine/errors.ts';
import type { App } from './app.ts';

export interface Call {
  app: App;
  /** Aborted when the caller cancels or goes away. */
  signal: AbortSignal;
}

export interface Procedure<Schema extends z.ZodType, Result> {
  input: Schema;
  invoke(input: unknown, call: Call): Promise<Result>;
}

/** A method of the API. Its handler sees only validated input, and returns plain JSON data. */
export function procedure<Schema extends z.ZodType, Result>(
  input: Schema,
  handler: (input: z.output<Schema>, call: Call) => Result | Promise<Result>,
): Procedure<Schema, Result> {
  return {
    input,
    async invoke(untrusted, call) {
      const parsed = input.safeParse(untrusted ?? {});
      if (!parsed.success) throw new TarnError('usage', parsed.error.issues.map(describeIssue).join('\n'));
      return handler(parsed.data, call);
    },
  };
}

function describeIssue({ path, message }: z.core.$ZodIssue): string {
  return path.length > 0 ? `${path.map(String).join('.')}: ${message}` : message;
}
