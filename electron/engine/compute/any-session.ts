import type { Session } from './session.ts';
import type { SparkSession } from './spark/session.ts';
import { requireSelect } from './statement.ts';

/** A session of either engine. Both have `run`, `rows`, `count`, `defineView` and `signal`. */
export type AnySession = Session | SparkSession;

/** Checks that `sql` is exactly one query to the session's engine, and returns it without its closing semicolon. */
export function requireSelectIn(session: AnySession, sql: string): Promise<string> {
  return session.engine === 'spark' ? session.requireSelect(sql) : requireSelect(session, sql);
}
