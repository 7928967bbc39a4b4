import { setImmediate } from 'node:timers/promises';
import { isSymbol, type Token, tokenize } from '../../compute/tokens.ts';
import { throwIfCancelled } from '../../errors.ts';
import { splitStatements } from './statements.ts';

/** The formatter holds the event loop for about 10 ms a thousand characters. */
const MAX_STATEMENT_LENGTH = 20_000;
const OPERATOR = /^[-+*/<>=~!@#%^&|`?:]$/;

/** Lays out each statement, changing only white space. `skipped` counts those that were left as they are. */
export async function formatSql(
  text: string,
  signal?: AbortSignal,
): Promise<{ text: string; skipped: number }> {
  const { formatDialect, duckdb } = await import('sql-formatter');
  const layOut = (sql: string) => {
    try {
      return sql.length > MAX_STATEMENT_LENGTH ? undefined : formatDialect(sql, { dialect: duckdb });
    } catch {
      // Its grammar is narrower than DuckDB's, and the statement may be unfinished.
      return undefined;
    }
  };

  const pieces: string[] = [];
  let skipped = 0;
  for (const { start, end, tokens } of splitStatements(text)) {
    const source = text.slice(start, end + 1).trim();
    const layout = tokens.length > 0 ? layOut(source) : source;
    const formatted = layout === undefined ? undefined : adoptLayout(source, layout);
    if (formatted === undefined) skipped++;
    if (source) pieces.push(formatted ?? source);
    await setImmediate();
    throwIfCancelled(signal);
  }
  return { text: pieces.length > 0 ? `${pieces.join('\n\n')}\n` : text, skipped };
}

/** The formatter is trusted with nothing but the gaps between tokens, and only those that carry no meaning. */
function adoptLayout(source: string, layout: string): string | undefined {
  const tokens = tokenize(source);
  const laidOut = tokenize(layout);
  const ink = (sql: string) => sql.replace(/\s+/g, '');
  if (tokens.length !== laidOut.length || ink(source) !== ink(layout)) return undefined;

  let result = '';
  for (const [index, token] of tokens.entries()) {
    const twin = laidOut[index];
    if (twin?.kind !== token.kind || twin.text !== token.text) return undefined;
    const gap = source.slice(tokens[index - 1]?.end ?? 0, token.start);
    result += gapMatters(tokens, index, gap) ? gap : layout.slice(laidOut[index - 1]?.end ?? 0, twin.start);
    result += source.slice(token.start, token.end);
  }
  return result + layout.slice(laidOut.at(-1)?.end ?? 0);
}

/** Whether adding or removing space before this token could change how DuckDB reads it. */
function gapMatters(tokens: Token[], index: number, gap: string): boolean {
  const [before, left, right, after] = [-2, -1, 0, 1].map((step) => tokens[index + step]);
  if (!left || !right) return false;
  const touch = left.end === right.start;
  const isOperator = (token?: Token) => token?.kind === 'symbol' && OPERATOR.test(token.text);
  const isSign = (token?: Token) => isSymbol(token, '-') || isSymbol(token, '+');
  const isNumber = (token?: Token) => token?.kind === 'word' && /^\d/.test(token.text);
  const endsInExponent = (token?: Token) => token?.kind === 'word' && /^[\d_]*e$/i.test(token.text);

  // DuckDB reads an operator differently when a comment touches it.
  if (isOperator(left) && /^\S/.test(gap)) return true;
  // Two strings join across a line break; x'ff' is one literal.
  if (right.kind === 'string' && left.kind !== 'symbol') return left.kind === 'string' || touch;
  if (isOperator(left) && isOperator(right)) {
    const isSignedOperand =
      /[=<>*/]/.test(left.text) && isSign(right) && !isOperator(before) && !isOperator(after);
    return !isSignedOperand;
  }
  if (isSymbol(left, '.')) return isNumber(right) || isNumber(before);
  if (isSymbol(right, '.')) return isNumber(left);
  if (isSymbol(left, '$')) return true;
  return (
    (endsInExponent(left) && isSign(right) && isNumber(after)) ||
    (endsInExponent(before) && isSign(left) && isNumber(right))
  );
}
