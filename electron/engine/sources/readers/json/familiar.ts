import { fold } from '../../typing/names.ts';
import { JSON_STRING } from '../../typing/json/layouts.ts';
import { PLAIN_INTEGER } from '../../typing/number-kind.ts';

/** What has been seen at one place in the records. */
interface Place {
  scalars: Set<keyof typeof SCALARS>;
  /** In the order in which objects list them. */
  members?: { key: string; place: Place }[];
  element?: Place;
}

const PLAIN = String.raw`[^"\\\x00-\x1f]*`;
const HEX = '[\\da-fA-F]';
// DuckDB refuses half a surrogate pair.
const ESCAPE = String.raw`\\(?:["\\/bfnrt]|u(?![dD][89a-fA-F])${HEX}{4}|u[dD][89abAB]${HEX}{2}\\u[dD][c-fC-F]${HEX}{2})`;

/** Only numbers so short that they fit the type of any other of their kind. */
const SCALARS = {
  string: `"${PLAIN}(?:${ESCAPE}${PLAIN})*"`,
  integer: PLAIN_INTEGER,
  fraction: String.raw`(?=[-\d.]{1,16}[^\d.])${PLAIN_INTEGER}(?:\.\d+)?`,
  boolean: 'true|false',
};

const STRING_OR_FRACTION = new RegExp(String.raw`(${JSON_STRING})|\.\d+`, 'g');

// These bound the pattern's size.
const MAX_DEPTH = 8;
const MAX_KEYS = 400;

/**
 * Recognises records that are strict JSON and hold only keys, and kinds of value under them, that the records
 * it learnt from did. Such a record can be neither a reject nor a reason for another type, so nothing need look
 * at it before it is loaded. One compiled pattern tells that several times quicker than a parser.
 */
export class FamiliarRecords {
  private readonly root: Place = { scalars: new Set() };
  private pattern = /(?!)/y;
  private hasNews = false;
  private lessons = 0;
  private nextRevision = 1;
  private keys = 0;

  /** Whether `bytes`, which is UTF-8 read as Latin-1, holds just such a record from `start` to `end`. */
  has(bytes: string, start: number, end: number): boolean {
    this.pattern.lastIndex = start;
    return this.pattern.test(bytes) && this.pattern.lastIndex === end;
  }

  /** Takes in a valid JSON object, which the caller must show to whatever finds the types. */
  learn(record: string): void {
    // Parsed as it is, 1.0 would pass for an integer.
    const marked = record.replace(STRING_OR_FRACTION, (_, text?: string) => text ?? '.5');
    if (this.note(this.root, JSON.parse(marked), 0)) this.hasNews = true;
    // Compiling costs as much as parsing thousands of records, so it is done ever more rarely.
    if (++this.lessons < this.nextRevision || !this.hasNews) return;
    this.nextRevision = 2 * this.lessons;
    this.hasNews = false;
    this.pattern = new RegExp(objectPattern(this.root.members ?? []), 'y');
  }

  /** Whether the value was news. */
  private note(place: Place, value: unknown, depth: number): boolean {
    if (value === null || depth > MAX_DEPTH) return false;
    if (typeof value !== 'object') {
      const kind = kindOf(value);
      return !place.scalars.has(kind) && Boolean(place.scalars.add(kind));
    }
    if (!Array.isArray(value)) return this.noteMembers(place, value, depth);
    let isNews = !place.element;
    const element = (place.element ??= { scalars: new Set() });
    for (const item of value) isNews = this.note(element, item, depth + 1) || isNews;
    return isNews;
  }

  private noteMembers(place: Place, object: object, depth: number): boolean {
    let isNews = !place.members;
    const members = (place.members ??= []);
    let previous = -1;
    for (const [key, value] of Object.entries(object)) {
      let at = members.findIndex((member) => member.key === key);
      if (at < 0) {
        // Two spellings of a name are one field or two, depending on whether any record has both.
        if (this.keys >= MAX_KEYS || members.some((member) => fold(member.key) === fold(key))) continue;
        at = previous + 1;
        members.splice(at, 0, { key, place: { scalars: new Set() } });
        this.keys++;
        isNews = true;
      }
      const member = members[at];
      if (member && this.note(member.place, value, depth + 1)) isNews = true;
      previous = at;
    }
    return isNews;
  }
}

function kindOf(scalar: unknown): keyof typeof SCALARS {
  if (typeof scalar === 'number') return Number.isInteger(scalar) ? 'integer' : 'fraction';
  return typeof scalar === 'string' ? 'string' : 'boolean';
}

/** No two alternatives match the same text, which keeps a mismatch from taking exponential time. */
function valuePattern({ scalars, members, element }: Place): string {
  const kinds = [...scalars].filter((kind) => kind !== 'integer' || !scalars.has('fraction'));
  const alternatives = kinds.map((kind) => SCALARS[kind]);
  if (members) alternatives.push(objectPattern(members));
  if (element) alternatives.push(String.raw`\[(?:${valuePattern(element)}(?:, ?(?![ \]])|(?=\])))*\]`);
  return `(?:${[...alternatives, 'null'].join('|')})`;
}

function objectPattern(members: NonNullable<Place['members']>): string {
  const each = members.map(({ key, place }) => {
    const name = Buffer.from(JSON.stringify(key))
      .toString('latin1')
      .replace(/[\\^$.|?*+()[\]{}]/g, '\\$&');
    return String.raw`(?:${name}: ?${valuePattern(place)}(?:, ?(?=")|(?=\})))?`;
  });
  return String.raw`\{${each.join('')}\}`;
}
