import { TarnError } from '../../../errors.ts';

export interface Token {
  kind: 'text' | 'name' | 'string' | 'number' | 'symbol' | 'end';
  text: string;
  line: number;
}

export interface Template {
  file: string;
  text: string;
  /** Where `text` starts in its file. */
  line?: number;
}

const OPENING = /\{%([-+]?)\s*raw\s*(-?)%\}|(\{[{%#])([-+]?)/g;
const END_OF_RAW = /\{%([-+]?)\s*endraw\s*([-+]?)%\}/g;
const END_OF_COMMENT = /(-?)#\}/g;
const CLOSING = /\s*([-+]?)(%\}|\}\})/y;
const CODE =
  /\s*(?:(?<name>[\p{L}_][\p{L}\p{N}_]*)|(?<number>(?<=\.)\d+|\d[\d_]*(?:\.\d+)?(?:[eE][-+]?\d+)?)|(?<string>'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*")|(?<symbol>\*\*|\/\/|[=!<>]=|\S))/uy;
const ESCAPES: Record<string, string> = {
  n: '\n',
  t: '\t',
  r: '\r',
  '\n': '',
  '\\': '\\',
  "'": "'",
  '"': '"',
};

/** A template's tokens, and a parser's place among them. */
export class Tokens {
  readonly file: string;
  private readonly tokens: Token[] = [];
  private readonly source: string;
  private line: number;
  private offset = 0;
  private index = 0;

  constructor({ file, text, line = 1 }: Template) {
    [this.file, this.source, this.line] = [file, text, line];
    for (let trim = false; this.offset < text.length;) trim = this.scanTextAndTag(trim);
  }

  peek(ahead = 0): Token {
    return this.tokens[this.index + ahead] ?? { kind: 'end', text: 'the end of the file', line: this.line };
  }

  next(): Token {
    this.index++;
    return this.peek(-1);
  }

  /** Whether these names and symbols come next. */
  sees(...texts: string[]): boolean {
    return texts.every(
      (text, ahead) => this.peek(ahead).text === text && ['name', 'symbol'].includes(this.peek(ahead).kind),
    );
  }

  mentions(name: string): boolean {
    return this.tokens.some(({ kind, text }) => kind === 'name' && text === name);
  }

  take(...texts: string[]): boolean {
    const seen = this.sees(...texts);
    if (seen) this.index += texts.length;
    return seen;
  }

  expect(text: string): void {
    if (!this.take(text)) throw this.unexpected(text);
  }

  name(): string {
    if (this.peek().kind !== 'name') throw this.unexpected('a name');
    return this.next().text;
  }

  unexpected(wanted: string): TarnError {
    return this.error(`expected ${wanted}, not ${this.peek().text}`, this.peek().line);
  }

  private error(message: string, line: number): TarnError {
    return new TarnError('invalid', `Template error: ${message}.`, { file: this.file, line });
  }

  /** Gives whether the tag asks for the space after it to be dropped. */
  private scanTextAndTag(trimStart: boolean): boolean {
    const { line } = this;
    const { before, match } = this.scanTo(OPENING);
    const [, rawSign, rawEndSign, opening, sign] = match ?? [];
    this.addText(before, trimStart, (rawSign ?? sign) === '-', line);
    if (!match) return false;
    if (opening && opening !== '{#') return this.scanCode(opening);
    const inner = this.scanTo(opening ? END_OF_COMMENT : END_OF_RAW);
    if (!inner.match) throw this.error(`a ${opening ? 'comment' : 'raw block'} never ends`, line);
    if (!opening) this.addText(inner.before, rawEndSign === '-', inner.match[1] === '-', line);
    return inner.match.at(-1) === '-';
  }

  private scanCode(opening: string): boolean {
    const { line } = this;
    this.tokens.push({ kind: 'symbol', text: opening, line });
    for (let braces = 0; ;) {
      const [, sign, closing] = (braces === 0 && this.scan(CLOSING)) || [];
      if (closing) {
        this.tokens.push({ kind: 'symbol', text: closing, line: this.line });
        return sign === '-';
      }
      const { name, number, string, symbol } = this.scan(CODE)?.groups ?? {};
      const text =
        string?.slice(1, -1).replace(/\\([^])/g, (whole, escaped: string) => ESCAPES[escaped] ?? whole) ??
        name ??
        number ??
        symbol;
      if (text === undefined) throw this.error(`this ${opening} is never closed`, line);
      braces += Number(symbol === '{') - Number(symbol === '}');
      this.tokens.push({
        kind: name ? 'name' : number ? 'number' : string ? 'string' : 'symbol',
        text,
        line: this.line,
      });
    }
  }

  private addText(text: string, trimStart: boolean, trimEnd: boolean, line: number): void {
    const started = trimStart ? text.trimStart() : text;
    this.tokens.push({ kind: 'text', text: trimEnd ? started.trimEnd() : started, line });
  }

  private scanTo(pattern: RegExp) {
    const start = this.offset;
    const match = this.scan(pattern);
    if (!match) this.offset = this.source.length;
    return { before: this.source.slice(start, match?.index), match };
  }

  private scan(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.offset;
    const match = pattern.exec(this.source);
    for (; match && this.offset < pattern.lastIndex; this.offset++)
      this.line += Number(this.source[this.offset] === '\n');
    return match;
  }
}
