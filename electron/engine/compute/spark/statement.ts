import { TarnError } from '../../errors.ts';
import { commentEnd } from '../tokens.ts';

// Spark's strings and names are quoted unlike DuckDB's, so tokens.ts would misread them.
const TOKEN = /\s+|--[^\r\n]*|\/\*|[rR]'[^']*'?|'(?:[^'\\]+|\\[^])*'?|"[^"]*"?|`[^`]*`?|[\p{L}\p{N}_]+|[^]/uy;
const FIRST_WORD = /^(select|with|from|values|table|\()$/i;

/**
 * Returns `sql` without its closing semicolon, having checked that it cannot end a bracket that is put round it.
 * If Spark then parses it as a subquery, it can be nothing but one query.
 */
export function embeddable(sql: string): string {
  const tokens = [...codeOf(sql)];
  const last = tokens.findLastIndex(({ text }) => text !== ';');
  const body = tokens.slice(0, last + 1);
  if (!body[0]) throw new TarnError('query', 'There is no query here.', { hint: 'Write one SELECT.' });
  if (!FIRST_WORD.test(body[0].text) || body.some(({ text }) => text === ';')) {
    throw new TarnError('query', 'Only a single SELECT can run here.', {
      hint: 'Tables change through pipeline runs: write the result that you want as a model.',
    });
  }
  let depth = 0;
  for (const { text, start } of body) {
    if (text === '(') depth += 1;
    if (text === ')' && --depth < 0) {
      const line = sql.slice(0, start).split('\n').length;
      throw new TarnError('query', 'This ")" closes no bracket.', { line });
    }
  }
  return sql.slice(0, tokens[last + 1]?.start);
}

function* codeOf(sql: string): Generator<{ text: string; start: number }> {
  for (let start = 0; start < sql.length;) {
    TOKEN.lastIndex = start;
    const text = TOKEN.exec(sql)?.[0] ?? sql.slice(start);
    if (!/^(\s|--|\/\*)/.test(text)) yield { text, start };
    start = text === '/*' ? commentEnd(sql, start) : start + text.length;
  }
}
