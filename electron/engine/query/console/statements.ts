import { isSymbol, type Token, tokenize } from '../../compute/tokens.ts';
import { TarnError } from '../../errors.ts';

/** Offsets into a text. */
export interface Span {
  start: number;
  end: number;
}

/** From after the previous semicolon to its own, so it takes in the comments above it. */
export interface Statement extends Span {
  tokens: Token[];
}

/** Cuts a text at its semicolons. The last piece, like any other, may hold no code. */
export function splitStatements(text: string): Statement[] {
  let current: Statement = { start: 0, end: text.length, tokens: [] };
  const statements = [current];
  for (const token of tokenize(text)) {
    if (isSymbol(token, ';')) {
      current.end = token.start;
      current = { start: token.end, end: text.length, tokens: [] };
      statements.push(current);
    } else current.tokens.push(token);
  }
  return statements;
}

/** What Run means: the selection if there is one, else the statement at the cursor. */
export function chooseStatement(text: string, selection: Span): Span {
  const selected = text.slice(selection.start, selection.end);
  if (selected.trim() === '') return statementAt(text, selection.start);
  const [only, ...others] = codeSpans(selected);
  if (others.length > 0) {
    throw new TarnError('usage', `The selection holds ${others.length + 1} statements.`, {
      hint: 'Select one, or put the cursor in it.',
    });
  }
  return only ? { start: selection.start + only.start, end: selection.start + only.end } : selection;
}

/** Between two statements, the cursor belongs to the earlier one unless it is on the later one's line. */
function statementAt(text: string, cursor: number): Span {
  const spans = codeSpans(text);
  const before = spans.findLast(({ start }) => start <= cursor);
  const after = spans.find(({ start }) => start > cursor);
  const onOneLine = (from: number, to: number) => !text.slice(from, to).includes('\n');
  if (before && onOneLine(before.end, cursor)) return before;
  // A comment introduces the statement below it.
  const line = text.slice(text.slice(0, cursor).lastIndexOf('\n') + 1).split('\n', 1)[0] ?? '';
  return (line.trim() === '' ? (before ?? after) : (after ?? before)) ?? { start: 0, end: text.length };
}

function codeSpans(text: string): Span[] {
  return splitStatements(text).flatMap(({ tokens }) => {
    const [first, last] = [tokens[0], tokens.at(-1)];
    return first && last ? [{ start: first.start, end: last.end }] : [];
  });
}

/** Moves an error's position from the statement that starts at `start` to the whole text. */
export function placeInText(error: unknown, text: string, start: number): unknown {
  if (!(error instanceof TarnError) || error.problem.file || !error.problem.line) return error;
  const { line, column } = error.problem;
  const above = text.slice(0, start).split('\n');
  return new TarnError(error.code, error.message, {
    ...error.problem,
    line: line + above.length - 1,
    column: column && line === 1 ? column + (above.at(-1)?.length ?? 0) : column,
    cause: error,
  });
}
