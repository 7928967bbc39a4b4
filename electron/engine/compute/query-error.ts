import { TarnError } from '../errors.ts';

// DuckDB ends a message with the offending line, shortened with "..." when long, and a caret beneath it.
const EXCERPT = /\n+(?<label>LINE (?<line>\d+): )(?<text>.*)\n(?<indent> *)\^\s*$/;

/**
 * Turns the excerpt in a DuckDB error into a line and column of `sql`. The statement that failed may have
 * wrapped `sql` in other text, so the excerpt is searched for, nearest to the reported line first.
 */
export function locateQueryError(error: unknown, sql: string): unknown {
  if (!(error instanceof TarnError) || error.code !== 'query' || error.problem.line) return error;
  const { label = '', line, text = '', indent = '' } = EXCERPT.exec(error.message)?.groups ?? {};
  const message = error.message.replace(EXCERPT, '').replace(/^Failed to extract statements: /, '');
  const excerpt = text.replace(/^\.\.\./, '').replace(/\.\.\.$/, '');
  const caret = indent.length - label.length - (text.startsWith('...') ? 3 : 0);
  const [nearest] = sql
    .split('\n')
    .map((content, index) => ({ line: index + 1, offset: excerpt ? content.indexOf(excerpt) : -1 }))
    .filter(({ offset }) => offset >= 0)
    .sort((a, b) => Math.abs(a.line - Number(line)) - Math.abs(b.line - Number(line)));
  const atEnd = message.includes('at end of input') ? { line: sql.trimEnd().split('\n').length } : {};
  const place = nearest ? { line: nearest.line, column: nearest.offset + caret + 1 } : atEnd;
  return new TarnError('query', message, { ...error.problem, ...place, cause: error });
}

/** A message without DuckDB's excerpt, for when that is of text that the user never wrote. */
export function withoutExcerpt(message: string): string {
  return message.replace(/\n+LINE \d+: [^]*/, '');
}
