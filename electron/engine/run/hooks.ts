import type { AnySession } from '../compute/any-session.ts';
import { refuseSideEffects } from '../compute/side-effects.ts';
import { TarnError } from '../errors.ts';
import type { Hook } from '../plan/step.ts';

const alreadyRun = new WeakMap<AnySession, Set<Hook>>();

/** Prepares a session for a query. A model and its tests share one session, in which each hook runs once. */
export async function runHooks(session: AnySession, hooks: readonly Hook[] = []): Promise<void> {
  const done = alreadyRun.get(session) ?? new Set();
  alreadyRun.set(session, done);
  for (const hook of hooks) {
    if (done.has(hook)) continue;
    done.add(hook);
    const { sql, place } = hook;
    try {
      refuseSideEffects(sql);
      await session.run(sql);
    } catch (error) {
      if (!(error instanceof TarnError) || error.code !== 'query') throw error;
      throw new TarnError('query', `A hook failed. ${error.message}`, {
        ...place,
        hint: "A hook runs in one step's session: it sees only what hooks create there, and cannot change a global setting.",
      });
    }
  }
}
