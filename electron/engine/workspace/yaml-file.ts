import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type Document } from 'yaml';
import type { z } from 'zod';
import { messageOf, TarnError, type Place } from '../errors.ts';
import { validate, type KeyPath } from './validate.ts';

interface Parsed {
  document: Document;
  lines: LineCounter;
}

/** In characters of source. A parsed document takes many times as much memory. */
const REMEMBERED_LENGTH = 1_000_000;

const remembered = new Map<string, Parsed>();
let rememberedLength = 0;

/** Parsing is the slow part of reading a workspace, and the same text comes again and again, as for each tile. */
function parseOnce(text: string): Parsed {
  const known = remembered.get(text);
  if (known) return known;
  const lines = new LineCounter();
  const parsed = {
    lines,
    document: parseDocument(text, { lineCounter: lines, prettyErrors: false, merge: true }),
  };
  rememberedLength += text.length;
  if (rememberedLength <= REMEMBERED_LENGTH) remembered.set(text, parsed);
  else {
    remembered.clear();
    rememberedLength = 0;
  }
  return parsed;
}

/** A parsed YAML file that still knows where each of its values stands. */
export class YamlFile {
  private readonly lines: LineCounter;
  private readonly document: Document;

  constructor(
    readonly file: string,
    text: string,
  ) {
    ({ document: this.document, lines: this.lines } = parseOnce(text));
    const [error] = this.document.errors;
    if (error) {
      throw new TarnError('invalid', `This is not valid YAML: ${error.message}`, {
        ...this.placeAt(error.pos[0]),
        hint: 'Indent with spaces, and put quotes round text that contains ": " or starts with a symbol.',
      });
    }
  }

  /** An empty file counts as a mapping with no keys. */
  parse<T>(schema: z.ZodType<T>): T {
    return validate(schema, this.value() ?? {}, (path) => this.placeOf(path));
  }

  /** The place of the key or item at `path`, or of its nearest ancestor that is in the file. */
  placeOf(path: KeyPath): Place {
    let node: unknown = this.document.contents;
    let offset = 0;
    for (const key of path) {
      const pair =
        isMap(node) && node.items.find((item) => isScalar(item.key) && String(item.key.value) === key);
      const item = isSeq(node) && typeof key === 'number' && node.items[key];
      const anchor = pair ? pair.key : item;
      if (!isNode(anchor)) break;
      offset = anchor.range?.[0] ?? offset;
      node = pair ? pair.value : item;
    }
    return this.placeAt(offset);
  }

  private value(): unknown {
    try {
      return this.document.toJS();
    } catch (error) {
      throw new TarnError('invalid', `This is not valid YAML: ${messageOf(error)}`, { file: this.file });
    }
  }

  private placeAt(offset: number): Place {
    const { line, col } = this.lines.linePos(offset);
    return { file: this.file, line, column: col };
  }
}

export function parseYaml<T>(file: string, text: string, schema: z.ZodType<T>): T {
  return new YamlFile(file, text).parse(schema);
}
