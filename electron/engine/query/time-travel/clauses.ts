import { isName, isSymbol, type Token, tokenize } from '../../compute/tokens.ts';

/** One `schema.table [alias] AT (UNIT => expression)` in a query. Offsets count UTF-16 units. */
export interface TravelClause {
  schema: Token;
  table: Token;
  unit: 'version' | 'timestamp';
  expression: string;
  /** From `AT` to its closing parenthesis. */
  start: number;
  end: number;
}

/** In order. A clause inside another's expression is left to whoever evaluates that expression. */
export function findTravelClauses(sql: string): TravelClause[] {
  const tokens = tokenize(sql);
  const clauses: TravelClause[] = [];
  for (const [index, schema] of tokens.entries()) {
    const table = tokens[index + 2];
    if (!isName(schema) || !isSymbol(tokens[index + 1], '.') || !isName(table)) continue;
    if (schema.start < (clauses.at(-1)?.end ?? 0)) continue;
    const at = clauseUnit(tokens, index + 3) ? index + 3 : pastAlias(tokens, index + 3);
    const unit = clauseUnit(tokens, at);
    const [keyword, arrow, close] = [tokens[at], tokens[at + 4], unit && tokens[closing(tokens, at + 1)]];
    if (!unit || !keyword || !arrow || !close) continue;
    const expression = sql.slice(arrow.end, close.start);
    clauses.push({ schema, table, unit, expression, start: keyword.start, end: close.end });
  }
  return clauses;
}

/**
 * The query without the clause, reading the table from `schema` instead. The table keeps its name, and with it
 * its implicit alias. Spaces take the clause's place, so that what follows keeps its line and column.
 */
export function replaceClause(sql: string, clause: TravelClause, schema: string): string {
  const growth = schema.length - (clause.schema.end - clause.schema.start);
  const between = sql.slice(clause.schema.end, clause.start);
  const blank = sql.slice(clause.start, clause.end).replace(/[^\r\n]/g, ' ');
  const gap = between.includes('\n') ? blank : blank.replace(new RegExp(`^ {0,${growth}}`), '');
  return sql.slice(0, clause.schema.start) + schema + between + gap + sql.slice(clause.end);
}

function clauseUnit(tokens: Token[], at: number): TravelClause['unit'] | undefined {
  const opens = isWord(tokens[at], 'at') && isSymbol(tokens[at + 1], '(');
  if (!opens || !isSymbol(tokens[at + 3], '=') || !isSymbol(tokens[at + 4], '>')) return undefined;
  return (['version', 'timestamp'] as const).find((unit) => isWord(tokens[at + 2], unit));
}

/** Steps over `[AS] alias [(column, ...)]`. */
function pastAlias(tokens: Token[], start: number): number {
  const alias = isWord(tokens[start], 'as') ? start + 1 : start;
  if (!isName(tokens[alias])) return start;
  return isSymbol(tokens[alias + 1], '(') ? closing(tokens, alias + 1) + 1 : alias + 1;
}

/** The index of the parenthesis that closes the one at `open`; past the end if none does. */
function closing(tokens: Token[], open: number): number {
  let index = open;
  for (let depth = 0; index < tokens.length; index++) {
    if (isSymbol(tokens[index], '(')) depth++;
    if (isSymbol(tokens[index], ')') && --depth === 0) break;
  }
  return index;
}

function isWord(token: Token | undefined, word: string): boolean {
  return token?.kind === 'word' && token.text.toLowerCase() === word;
}
