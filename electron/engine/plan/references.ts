import { collectProblems } from '../errors.ts';
import { splitTableName, type TableName } from '../table-name.ts';
import type { Catalog } from './catalog.ts';

/** A call of `ref` or `source` as it is written. One whose name is computed cannot be seen this way. */
export interface Reference {
  kind: 'ref' | 'source';
  /** The first of two arguments: a pipeline, or for a source, `bronze`. */
  owner?: string;
  name: string;
}

const CALL = /(?<![\w.])(ref|source)\s*\(\s*(?:['"]([^'"\n]*)['"]\s*,\s*)?(['"])([^'"\n]*)\3\s*\)/g;

/** The tables that a file's text names, even if it does not compile. */
export function tablesNamedIn(text: string, catalog: Catalog, pipeline: string): TableName[] {
  const tables = [...text.matchAll(CALL)].flatMap(([, kind, owner, , name = '']) => {
    return resolve({ kind: kind === 'ref' ? 'ref' : 'source', owner, name }, catalog, pipeline) ?? [];
  });
  return [...new Set(tables)];
}

/** Replaces each call for which `rewrite` gives another, in the same kind of quotes. */
export function rewriteReferences(
  text: string,
  rewrite: (found: Reference) => Reference | undefined,
): string {
  return text.replace(
    CALL,
    (call, kind: Reference['kind'], owner: string | undefined, quote: string, name: string) => {
      const next = rewrite({ kind, owner, name });
      return next ? referenceCode(next, quote) : call;
    },
  );
}

export function resolve({ kind, owner, name }: Reference, catalog: Catalog, pipeline: string) {
  return collectProblems([], () =>
    kind === 'ref' ? catalog.ref(name, pipeline, owner) : catalog.source(owner ?? '', name),
  );
}

/** The shortest call that means this table within this pipeline. */
export function referenceTo(table: TableName, catalog: Catalog, pipeline: string): Reference {
  const name = splitTableName(table).table;
  const declared = catalog.tables.get(table);
  if (!declared || 'source' in declared) return { kind: 'source', owner: 'bronze', name };
  return { kind: 'ref', name: resolve({ kind: 'ref', name }, catalog, pipeline) === table ? name : table };
}

export function referenceCode({ kind, owner, name }: Reference, quote = "'"): string {
  const names = owner === undefined ? [name] : [owner, name];
  return `${kind}(${names.map((each) => quote + each + quote).join(', ')})`;
}
