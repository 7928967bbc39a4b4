export type FormatKind = 'number' | 'code' | 'date' | 'timestamp' | 'time' | 'duration';

const MOST_REMEMBERED = 10_000;
const known = new Map<string, FormatKind>();

/** What a cell's number format says that its number is. A `code` is padded with zeros, as in `00000`. */
export function formatKind(format: string): FormatKind {
  let kind = known.get(format);
  if (!kind) {
    if (known.size >= MOST_REMEMBERED) known.clear();
    known.set(format, (kind = classify(format)));
  }
  return kind;
}

function classify(format: string): FormatKind {
  // Quoted text, escapes, padding, colours and currencies hold letters that mean nothing.
  const [tokens = ''] = format
    .toLowerCase()
    .replace(/"[^"]*"|[\\_*].|\[(?!(h+|m+|s+)\])[^\]]*\]|general|am\/pm|a\/p/g, '')
    .split(';');
  if (/\[/.test(tokens)) return 'duration';
  if (/^0[- ]*0[- 0]*$/.test(tokens)) return 'code';
  if (/[#?0]/.test(tokens.replace(/s[.,]0+/, 's'))) return 'number';
  const hasTime = /[hs]/.test(tokens);
  if (/[dy]|mmm/.test(tokens)) return hasTime ? 'timestamp' : 'date';
  if (hasTime) return 'time';
  return tokens.includes('m') ? 'date' : 'number';
}
