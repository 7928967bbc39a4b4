import { fold, uniqueNames } from '../names.ts';
import { EMPTY, type Field, SCALARS, type Shape, TEXT, widen } from '../shape.ts';

/** Starts a key that stands for a kind of value, where DuckDB's own word for that value says too little. */
export const MARKER = '\x01tarn:';

const MAX_STRUCT_DEPTH = 16;
/** An object with more keys than this is a dictionary, not a record. */
export const MAX_FIELDS = 2000;

const KINDS: Record<string, Shape> = {
  ...SCALARS,
  NULL: EMPTY,
  BOOLEAN: SCALARS.boolean,
  BIGINT: SCALARS.integer,
  UBIGINT: SCALARS.integer,
  HUGEINT: SCALARS.integer,
  DOUBLE: SCALARS.double,
};

/** Everything seen at one place in the records. Unlike a shape, it keeps the exact spelling of each key. */
export class Outline {
  private scalar = EMPTY;
  private keys?: Map<string, Outline>;
  /** Folded keys of which one object had several spellings: those are different fields. */
  private readonly clashes = new Set<string>();
  element?: Outline;
  holdsOnlyStrings = true;

  constructor(private readonly depth = 0) {}

  /** Takes in one parsed result of `json_structure`. */
  add(structure: unknown): void {
    this.holdsOnlyStrings &&= structure === 'VARCHAR' || structure === 'NULL';
    if (typeof structure === 'string') this.scalar = widen(this.scalar, KINDS[structure] ?? TEXT);
    else if (this.depth > MAX_STRUCT_DEPTH) this.scalar = TEXT;
    else if (Array.isArray(structure)) (this.element ??= new Outline(this.depth + 1)).add(structure[0]);
    else if (structure) this.addObject(structure);
  }

  private addObject(structure: object): void {
    const seen = new Set<string>();
    for (const [key, value] of Object.entries(structure)) {
      if (key === `${MARKER}object`) this.keys ??= new Map();
      else if (key.startsWith(MARKER)) this.add(key.slice(MARKER.length));
      else if (!this.isDictionary) {
        if (seen.has(fold(key))) this.clashes.add(fold(key));
        seen.add(fold(key));
        const child = this.keys?.get(key) ?? new Outline(this.depth + 1);
        (this.keys ??= new Map()).set(key, child);
        child.add(value);
      }
    }
  }

  get isDictionary(): boolean {
    return (this.keys?.size ?? 0) > MAX_FIELDS;
  }

  get shape(): Shape {
    if (this.isDictionary) return TEXT;
    const list: Shape = this.element ? { kind: 'list', element: this.element.shape } : EMPTY;
    return [list, this.keys ? { kind: 'struct' as const, fields: this.fields } : EMPTY].reduce(
      widen,
      this.scalar,
    );
  }

  /** Each field with the keys that spell it. */
  get fields(): (Field & { spellings: [string, Outline][] })[] {
    const groups = new Map<string, [string, Outline][]>();
    for (const [key, child] of this.keys ?? []) {
      const group = this.clashes.has(fold(key)) ? key : fold(key);
      groups.set(group, [...(groups.get(group) ?? []), [key, child]]);
    }
    const names = uniqueNames([...groups.values()].map(([first]) => first?.[0] ?? ''));
    return [...groups.values()].map((spellings, index) => ({
      name: names[index] ?? '',
      shape: spellings.map(([, child]) => child.shape).reduce(widen),
      spellings,
    }));
  }
}
