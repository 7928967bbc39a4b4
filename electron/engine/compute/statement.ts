import { TarnError } from '../errors.ts';
import type { Session } from './session.ts';
import { refuseSideEffects } from './side-effects.ts';
import { subquery } from './sql.ts';
import { isSymbol, tokenize } from './tokens.ts';

/** Checks that `sql` is exactly one read-only query, and returns it without its closing semicolon. */
export async function requireSelect(session: Session, sql: string): Promise<string> {
  refuseSideEffects(sql);
  const select = withoutSemicolon(sql);
  if (tokenize(select).length === 0) {
    throw new TarnError('query', 'There is no query here.', { hint: 'Write one SELECT.' });
  }
  // DuckDB's parser is the judge. Text that parses both alone and as a subquery can be nothing but one
  // query, and unlike a check of statement types this admits PIVOT, which expands to several statements.
  await session.use((connection) => connection.extractStatements(select));
  const embeds = await session.use((connection) =>
    connection.extractStatements(`FROM ${subquery(select)}`).then(
      () => true,
      () => false,
    ),
  );
  if (!embeds) {
    throw new TarnError('query', 'Only a single SELECT can run here.', {
      hint: 'Tables change through pipeline runs: write the result that you want as a model.',
    });
  }
  return select;
}

export function withoutSemicolon(sql: string): string {
  const tokens = tokenize(sql);
  return sql.slice(0, tokens[tokens.findLastIndex((token) => !isSymbol(token, ';')) + 1]?.start);
}

/** Where the query starts, past any EXPLAIN or EXPLAIN ANALYZE. */
export function queryStart(sql: string): number {
  const [first, second] = tokenize(sql);
  if (first?.kind !== 'word' || first.text.toLowerCase() !== 'explain') return 0;
  return (second && /^analy[sz]e$/i.test(second.text) ? second : first).end;
}
