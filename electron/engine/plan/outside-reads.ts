import { isName, isSymbol, type Token, tokenize } from '../compute/tokens.ts';

// SQL whose result can change while the lake does not.

/** Most SQL has no trace of a file, and planning is then spared from splitting it into tokens. */
const FILE_TRACE = /read_|glob|parquet|[ct]sv|json|\.\w+['$]/i;
const FILE_FUNCTION = /^(read_\w+|glob|parquet_\w+|sniff_csv)$/i;
const FILE_ENDING = /\.(csv|tsv|json|jsonl|ndjson|parquet)(\.gz|\.zst)?$/i;
const BEFORE_TABLE = /^(join|using|table|describe|summarize|pivot|unpivot|pivot_wider|pivot_longer)$/;
const AFTER_TABLES = /^(select|where|group|having|window|qualify|order|limit|union|except|intersect)$/;
const CALL_WITH_FROM = /^(extract|overlay|substring|trim)$/;
const CLOCK =
  /\b(now|today|age|ago|get_current_\w+|transaction_timestamp|random)\s*\(|\b(current_(date|time|timestamp|local\w+)|localtime(stamp)?)\b/i;
const DATE = /\b(current_date\b|today\s*\()/gi;

/** Whether it calls a function that reads files, or has a path in the place of a table. */
export function readsFiles(sql: string): boolean {
  if (!FILE_TRACE.test(sql)) return false;
  const tokens = tokenize(sql);
  const word = (at: number) => (tokens[at]?.kind === 'word' ? tokens[at].text.toLowerCase() : '');
  const outer: { opener: string; listsTables: boolean }[] = [];
  let brackets = { opener: '', listsTables: false };
  let expectsTable = false;
  for (const [at, token] of tokens.entries()) {
    if (isName(token) && FILE_FUNCTION.test(token.text) && isSymbol(tokens[at + 1], '(')) return true;
    if (expectsTable && startsPath(tokens, at)) return true;
    if (token.kind === 'symbol' && '([{'.includes(token.text)) {
      outer.push(brackets);
      brackets = { opener: word(at - 1), listsTables: expectsTable };
      continue;
    }
    if (token.kind === 'symbol' && ')]}'.includes(token.text)) brackets = outer.pop() ?? brackets;
    const isComparison = word(at - 1) === 'distinct' && ['is', 'not'].includes(word(at - 2));
    const opensTables = word(at) === 'from' && !isComparison && !CALL_WITH_FROM.test(brackets.opener);
    const isKeyword = !isSymbol(tokens[at - 1], '.');
    if (isKeyword && (opensTables || AFTER_TABLES.test(word(at)))) brackets.listsTables = opensTables;
    if (word(at) === 'values') brackets.listsTables = false;
    expectsTable =
      opensTables || BEFORE_TABLE.test(word(at)) || (brackets.listsTables && isSymbol(token, ','));
  }
  return false;
}

/** DuckDB takes 'rates.csv', "rates.csv" and rates.csv alike. A table that `ref` names has each part quoted. */
function startsPath(tokens: readonly Token[], at: number): boolean {
  let last = at;
  while (isSymbol(tokens[last + 1], '.') && tokens[last + 2]?.kind === 'word') last += 2;
  const parts = tokens.slice(at, last + 1).map(({ text }) => text);
  return tokens[at]?.kind === 'string' ? parts.join('').includes('.') : FILE_ENDING.test(parts.join(''));
}

export function readsClock(sql: string): boolean {
  return CLOCK.test(sql);
}

/** Whether it reads more of the clock than the date. */
export function readsTimeOfDay(sql: string): boolean {
  return readsClock(sql.replace(DATE, ' '));
}
