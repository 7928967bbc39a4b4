export interface Token {
  kind: 'word' | 'quoted' | 'string' | 'symbol';
  /** A quoted identifier's text is the name itself, without its quotes. */
  text: string;
  start: number;
  end: number;
}

const TOKEN = new RegExp(
  [
    // As DuckDB reads it: a zero-width space is a space, and a carriage return ends a comment.
    String.raw`(?<skip>[\s\u200B-\u200F\u2060]+|--[^\r\n]*)`,
    String.raw`(?<comment>/\*)`,
    String.raw`(?<string>[eE]'(?:[^'\\]+|\\[^]|'')*'?|'[^']*(?:''[^']*)*'?|\$(?<tag>(?:[\p{L}_]\w*)?)\$[^]*?(?:\$\k<tag>\$|$))`,
    String.raw`"(?<quoted>[^"]*(?:""[^"]*)*)"?`,
    String.raw`(?<word>[\p{L}\p{N}_][\p{L}\p{M}\p{N}_$]*)`,
    '[^]',
  ].join('|'),
  'uy',
);

/** Splits SQL just far enough to tell code from strings and comments. It accepts unfinished SQL. */
export function tokenize(sql: string): Token[] {
  const tokens: Token[] = [];
  for (let start = 0; start < sql.length;) {
    TOKEN.lastIndex = start;
    const match = TOKEN.exec(sql);
    if (!match) break;
    const { skip, comment, string, quoted, word } = match.groups ?? {};
    const end = comment ? commentEnd(sql, start) : TOKEN.lastIndex;
    if (quoted !== undefined) tokens.push({ kind: 'quoted', text: quoted.replaceAll('""', '"'), start, end });
    else if (!skip && !comment) {
      tokens.push({ kind: string ? 'string' : word ? 'word' : 'symbol', text: match[0], start, end });
    }
    start = end;
  }
  return tokens;
}

export function isName(token: Token | undefined): token is Token {
  return token?.kind === 'word' || token?.kind === 'quoted';
}

export function isSymbol(token: Token | undefined, text: string): boolean {
  return token?.kind === 'symbol' && token.text === text;
}

/** Block comments nest. */
export function commentEnd(sql: string, start: number): number {
  const delimiter = /\/\*|\*\//g;
  delimiter.lastIndex = start;
  let depth = 0;
  for (let match = delimiter.exec(sql); match; match = delimiter.exec(sql)) {
    depth += match[0] === '/*' ? 1 : -1;
    if (depth === 0) return delimiter.lastIndex;
  }
  return sql.length;
}
