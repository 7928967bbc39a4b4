import { isName, isSymbol, tokenize } from './tokens.ts';
import { TarnError } from '../errors.ts';

// These are table functions, so they pass for a SELECT, and `lock_configuration` does not stop them. Yet they
// change settings, and the profiler and the logger write to any path that they are given.
const CHANGES_STATE = /^((en|dis)able_\w+|(force_)?checkpoint|truncate_duckdb_logs|write_log)$/i;
const RUNS_TEXT = /^(query|json_execute_serialized_sql)$/i;

/** Refuses the few functions through which a SELECT could write. */
export function refuseSideEffects(sql: string): void {
  const tokens = tokenize(sql);
  for (const [index, token] of tokens.entries()) {
    if (!isName(token) || !isSymbol(tokens[index + 1], '(')) continue;
    const hint = CHANGES_STATE.test(token.text)
      ? 'It changes settings or writes files, and a query only reads.'
      : RUNS_TEXT.test(token.text) && 'SQL inside a string cannot be checked: write it as a subquery.';
    if (!hint) continue;
    const lines = sql.slice(0, token.start).split('\n');
    const place = { line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
    throw new TarnError('query', `${token.text}() cannot run here.`, { ...place, hint });
  }
}
