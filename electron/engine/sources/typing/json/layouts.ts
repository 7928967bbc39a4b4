import { PLAIN_DOUBLE, PLAIN_INTEGER } from '../number-kind.ts';

export const JSON_STRING = String.raw`"(?:[^"\\]|\\.)*"`;

// Past these sizes a pattern no longer runs as an automaton, and is slower than parsing.
export const MAX_LAYOUT_RECORD = 4000;
const MAX_PATTERN_LENGTH = 12_000;

const KEY_OR_VALUE = new RegExp(
  String.raw`(${JSON_STRING}\s*:)|(${JSON_STRING})|(-?\d[\d.eE+-]*)|true|false|[^]`,
  'g',
);

/**
 * A pattern for records that are laid out like the commonest of the sampled ones, and so can add nothing to
 * what those show of the types. Matching it takes a fifth of the time that working out a structure does.
 */
export function commonLayouts(sample: readonly string[]): { pattern: string; examples: string[] } {
  const layouts = new Map<string, { example: string; count: number }>();
  for (const example of sample) {
    const layout = layoutOf(example);
    const seen = layouts.get(layout) ?? { example, count: 0 };
    layouts.set(layout, { ...seen, count: seen.count + 1 });
  }
  const chosen = new Set<string>();
  let length = 0;
  for (const [layout] of [...layouts].sort(([, a], [, b]) => b.count - a.count)) {
    length += layout.length;
    if (length <= MAX_PATTERN_LENGTH) chosen.add(layout);
  }
  return {
    pattern: [...chosen].join('|'),
    examples: [...layouts].filter(([layout]) => chosen.has(layout)).map(([, { example }]) => example),
  };
}

function layoutOf(record: string): string {
  return record.replace(KEY_OR_VALUE, (token, key?: string, text?: string, number?: string) => {
    if (text) return `(?:${JSON_STRING}|null)`;
    if (number) return `(?:${/[.eE]/.test(number) ? PLAIN_DOUBLE : PLAIN_INTEGER}|null)`;
    if (!key && token.length > 1) return '(?:true|false|null)';
    return token.replace(/[\\^$.|?*+()[\]{}]/g, '\\$&');
  });
}
