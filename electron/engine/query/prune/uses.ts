import type { Session } from '../../compute/session.ts';
import { listMember, member, parseWithNumbersAsText, textMember } from '../../exact-json.ts';

/** One place where a query names a table or view. */
export interface TableUse {
  /** `schema.table`, folded as the lake's names are. */
  name: string;
  /** False under DESCRIBE. */
  readsRows: boolean;
  /** A WHERE clause that every row taken from here has to pass. */
  filter?: Filter;
}

export interface Filter {
  /** DuckDB's syntax tree of it. */
  where: unknown;
  /** What the clause calls the table. */
  alias: string;
  /** After USING or NATURAL, a bare name can stand for a blend of two tables' columns. */
  needsAlias: boolean;
}

/** Any other may read a table that it is given as text, as `query` does, or as a bare name, as `histogram` does. */
const READS_NO_TABLE = /^(range|generate_series|unnest|glob|json_(each|tree)|(read|duckdb)_\w+)$/i;

/** The sides of a join whose rows reach WHERE as they are, and are never replaced by NULLs. */
const KEPT_SIDES: Partial<Record<string, string[]>> = {
  INNER: ['left', 'right'],
  LEFT: ['left'],
  SEMI: ['left'],
  ANTI: ['left'],
  RIGHT: ['right'],
};

/** In an ASOF or POSITIONAL join, taking a row away changes which others are paired. */
const PAIRS_BY_VALUE = /^(REGULAR|CROSS|NATURAL)$/;

/** Every use of a table in a SELECT, or nothing if there may be one that cannot be seen. */
export async function findUses(session: Session, select: string): Promise<TableUse[] | undefined> {
  const [row] = await session.rows<{ tree: string }>(
    'SELECT json_serialize_sql($1::VARCHAR, skip_null := true)::VARCHAR AS tree',
    [select],
  );
  const tree = parseWithNumbersAsText(row?.tree ?? '{}');
  if (member(tree, 'error') !== false) return undefined;

  const uses: TableUse[] = [];
  const filters = new Map<unknown, Filter>();
  const pending = [{ node: tree, readsRows: true }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node } = next;
    const type = textMember(node, 'type');
    const readsRows = next.readsRows && !(type === 'SHOW_REF' && member(node, 'show_type') === 'DESCRIBE');
    if (type === 'TABLE_FUNCTION' && !READS_NO_TABLE.test(functionName(node))) return undefined;
    if (type === 'SELECT_NODE')
      for (const [table, filter] of filteredTables(node)) filters.set(table, filter);
    if (type === 'BASE_TABLE') uses.push({ name: nameOf(node), readsRows, filter: filters.get(node) });
    for (const child of Object.values(node as object)) {
      if (typeof child === 'object' && child !== null) pending.push({ node: child, readsRows });
    }
  }
  return uses;
}

function functionName(node: unknown): string {
  return textMember(member(node, 'function'), 'function_name') ?? '';
}

/** A name without a schema, or with a session's catalog in its place, is looked for in `main`. */
function nameOf(table: unknown): string {
  const schema = (textMember(table, 'schema_name') ?? '').replace(/^(tarn_\d+)?$/i, 'main');
  return `${schema}.${textMember(table, 'table_name')}`.normalize('NFC').toLowerCase();
}

function filteredTables(select: unknown): [unknown, Filter][] {
  const [where, from] = [member(select, 'where_clause'), member(select, 'from_table')];
  // A sample is drawn before WHERE.
  if (!where || member(select, 'sample')) return [];
  const needsAlias = sharesColumns(from);
  return keptTables(from).map((table) => {
    const alias = textMember(table, 'alias') || (textMember(table, 'table_name') ?? '');
    return [table, { where, alias, needsAlias }];
  });
}

function keptTables(from: unknown): unknown[] {
  if (member(from, 'sample') || listMember(from, 'column_name_alias').length > 0) return [];
  if (member(from, 'type') === 'BASE_TABLE') return [from];
  if (member(from, 'type') !== 'JOIN' || member(from, 'alias')) return [];
  if (!PAIRS_BY_VALUE.test(textMember(from, 'ref_type') ?? '')) return [];
  const sides = KEPT_SIDES[textMember(from, 'join_type') ?? ''] ?? [];
  return sides.flatMap((side) => keptTables(member(from, side)));
}

function sharesColumns(from: unknown): boolean {
  if (member(from, 'type') !== 'JOIN') return false;
  if (member(from, 'ref_type') === 'NATURAL' || listMember(from, 'using_columns').length > 0) return true;
  return sharesColumns(member(from, 'left')) || sharesColumns(member(from, 'right'));
}
