import { locateQueryError } from '../compute/query-error.ts';
import { TarnError, type Place } from '../errors.ts';
import type { TextFile } from '../workspace/text-file.ts';

const TAG = /\{\{.*?(?:\}\}|$)|\{%.*?(?:%\}|$)|\{#.*?(?:#\}|$)/;

/** Places a DuckDB error, which knows only the compiled SQL, in the file that the user wrote. */
export function placeInTemplate(
  error: unknown,
  { sql, template }: { sql: string; template?: TextFile },
): unknown {
  const located = locateQueryError(error, sql);
  if (!(located instanceof TarnError) || located.problem.file || located.code === 'cancelled') return located;
  const { line, column, hint } = located.problem;
  const place = template && {
    file: template.file,
    ...(line && templatePlace(template.text, sql, line, column)),
  };
  return new TarnError(located.code, located.message, { ...place, hint, cause: error });
}

/**
 * Jinja keeps no source map, so lines are matched by their text. A line that a macro wrote has no match:
 * it belongs to the first tag after the nearest line above it that has one.
 */
function templatePlace(template: string, sql: string, line: number, column?: number): Place {
  const source = template.split('\n');
  const compiled = sql.split('\n');
  const own = sourceIndex(source, compiled, line - 1);
  if (own >= 0) return { line: own + 1, ...columnIn(source[own] ?? '', compiled[line - 1] ?? '', column) };
  let above = -1;
  for (let index = line - 2; index >= 0 && above < 0; index--) above = sourceIndex(source, compiled, index);
  const tag = source.findIndex((text, index) => index > above && /\{\{(?!\s*config)/.test(text));
  return { line: Math.max(tag, above, 0) + 1 };
}

/** The template line whose literal text accounts for most of a compiled line; repeats are paired in order. */
function sourceIndex(source: readonly string[], compiled: readonly string[], index: number): number {
  const text = compiled[index]?.trim() ?? '';
  const scores = source.map((candidate) => literalMatch(candidate.trim(), text));
  const best = Math.max(...scores);
  if (best <= 0) return -1;
  const candidates = scores.flatMap((score, position) => (score === best ? [position] : []));
  const pattern = source[candidates[0] ?? 0]?.trim() ?? '';
  const repeats = compiled
    .slice(0, index)
    .filter((earlier) => literalMatch(pattern, earlier.trim()) === best).length;
  return candidates[Math.min(repeats, candidates.length - 1)] ?? -1;
}

function literalMatch(templateLine: string, text: string): number {
  const pieces = templateLine.split(TAG).map((piece) => piece.trim());
  if (pieces.length === 1) return templateLine === text ? text.length : 0;
  if (!text.startsWith(pieces[0] ?? '')) return 0;
  let position = 0;
  for (const piece of pieces) {
    const found = text.indexOf(piece, position);
    if (found < 0) return 0;
    position = found + piece.length;
  }
  return pieces.join('').length;
}

/** The column carries over where the text before it, or after it, is the same on both lines. */
function columnIn(source: string, compiled: string, column: number | undefined): Place {
  if (column === undefined) return {};
  if (source.startsWith(compiled.slice(0, column - 1))) return { column };
  const rest = compiled.slice(column - 1);
  return source.endsWith(rest) ? { column: source.length - rest.length + 1 } : {};
}
