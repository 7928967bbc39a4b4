import { TarnError } from '../errors.ts';
import type { TextFile } from '../workspace/text-file.ts';

export interface Macro extends TextFile {
  name: string;
  /** Where `text`, the macro's own block, starts in its file. */
  line: number;
}

const COMMENT = /\{#[^]*?#\}/g;
const BLOCK =
  /\{%[-+]?\s*(?<keyword>macro|test)\s+(?<name>\w+)(?<body>[^]*?)(?:\{%(?<trim>[-+]?)\s*end\k<keyword>\s*[-+]?%\}|(?<unclosed>$))/g;
const CALL = /\b(\w+)\s*\(/g;

/** The macros of a file. dbt's `{% test x() %}` is the macro `test_x`. */
export function parseMacros({ file, text }: TextFile): Macro[] {
  const code = text.replace(COMMENT, (comment) => comment.replace(/[^\n]/g, ' '));
  return [...code.matchAll(BLOCK)].map((match) => {
    const { keyword, name: declared = '', body = '', trim = '', unclosed } = match.groups ?? {};
    const line = code.slice(0, match.index).split('\n').length;
    if (unclosed !== undefined) {
      throw new TarnError('invalid', `The ${keyword} ${declared} never ends.`, {
        file,
        line,
        hint: `Close it with {% end${keyword} %}.`,
      });
    }
    const name = keyword === 'test' ? `test_${declared}` : declared;
    const bodyStart = match.index + match[0].indexOf(body);
    const original = text.slice(bodyStart, bodyStart + body.length);
    return { name, file, line, text: `{% macro ${name}${original}{%${trim} endmacro %}` };
  });
}

/** The macros that `text` calls, directly or through others. Parsing only these keeps large projects quick. */
export function macrosCalledBy(text: string, library: ReadonlyMap<string, Macro>): Macro[] {
  const found = new Set<Macro>();
  const visit = (code: string) => {
    for (const [, name = ''] of code.matchAll(CALL)) {
      const macro = library.get(name);
      if (macro && !found.has(macro)) {
        found.add(macro);
        visit(macro.text);
      }
    }
  };
  visit(text);
  return [...found];
}
