import { identifier } from '../../compute/sql.ts';
import { isName, isSymbol, type Token, tokenize } from '../../compute/tokens.ts';
import { splitTableName } from '../../table-name.ts';
import {
  aliasOf,
  type Column,
  type Context,
  type Item,
  type KnownTable,
  nest,
  type Node,
  type Relation,
  relationsOf,
  sameName,
  splitBranches,
  withCtes,
  wordOf,
} from './scope.ts';
import { splitStatements } from './statements.ts';
import { asTyped, type SqlFunction, type Vocabulary } from './vocabulary.ts';

export interface SqlCompletion {
  label: string;
  kind: 'schema' | 'table' | 'column' | 'function' | 'keyword';
  insert?: string;
  from?: number;
  detail?: string;
  documentation?: string;
}

const KEYWORDS =
  `select, from, where, and, or, not, as, on, in, is, null, group by, order by, by, all, limit, join, left join,
  inner join, full join, cross join, asof join, anti join, semi join, using, with, distinct, case, when, then, else, end, asc, desc,
  nulls first, nulls last, between, like, ilike, exists, having, qualify, over, partition by, filter, union, union all, except,
  intersect, offset, cast, try_cast, coalesce, interval, true, false, exclude, pivot, unpivot, describe, summarize, explain,
  values, recursive, at, version, timestamp, date, varchar, integer, bigint, double, decimal, boolean`.split(
    /,\s+/,
  );

/** What could be typed at `offset`, likeliest first. The editor narrows the list by what is already there. */
export function completeSql(
  text: string,
  offset: number,
  tables: KnownTable[],
  { reserved, functions }: Vocabulary,
): SqlCompletion[] {
  // With a letter added, the last token is the name being typed, unless the cursor is in a string or comment.
  const typed = tokenize(`${text.slice(0, offset)}x`).at(-1);
  if (!isName(typed) || typed.end <= offset || (typed.kind === 'word' && /^\d/.test(typed.text))) return [];
  const { tokens = [] } = splitStatements(text).findLast(({ start }) => start <= offset) ?? {};
  const before = tokens.filter(({ end }) => end <= typed.start);
  const scope = scopeAt(nest(tokens), typed.start, { tables, reserved, ctes: [] });

  const quote = (name: string) => asTyped(name, reserved);
  const named = (kind: SqlCompletion['kind'], name: string, detail?: string): SqlCompletion =>
    typed.kind === 'quoted'
      ? {
          kind,
          label: name,
          detail,
          from: typed.start + 1,
          insert: identifier(name).slice(1, text[offset] === '"' ? -1 : undefined),
        }
      : { kind, label: name, detail, insert: quote(name) };
  const columnsOf = (columns: Column[]) =>
    unique(columns.map(({ name, type }) => named('column', name, type)));

  const qualifier = isSymbol(before.at(-1), '.') ? before.at(-2) : undefined;
  if (qualifier) {
    const relation = scope.relations.find(({ name }) => sameName(name, qualifier.text));
    if (relation && !scope.item?.readsTables) return columnsOf(relation.columns);
    return tables
      .map(({ name }) => splitTableName(name))
      .filter(({ schema }) => sameName(schema, qualifier.text))
      .map(({ table }) => named('table', table));
  }

  const isLower = /^[a-z]./.test(typed.text);
  const keywords = KEYWORDS.map((word): SqlCompletion => ({
    kind: 'keyword',
    label: isLower ? word : word.toUpperCase(),
  }));
  const unlessQuoted = (completions: SqlCompletion[]) => (typed.kind === 'quoted' ? [] : completions);
  if (wordOf(before.at(-1)) === 'as') return [];
  // After a value comes a keyword or a new alias, which Enter must not turn into the keyword that it starts.
  if (endsValue(before.at(-1), reserved) && scope.item?.nodes.some(({ end }) => end <= typed.start)) {
    return typed.text.length > 3 ? unlessQuoted(keywords) : [];
  }
  if (scope.item?.readsTables) {
    const names = tables.map(({ name }) => splitTableName(name));
    return [
      ...scope.ctes.map(({ name }) => named('table', name)),
      ...unlessQuoted(
        names.map(({ schema, table }) => ({
          kind: 'table',
          label: `${schema}.${table}`,
          insert: `${quote(schema)}.${quote(table)}`,
        })),
      ),
      ...unique(names.map(({ schema }) => named('schema', schema))),
      ...unlessQuoted([...functions.filter(({ isTable }) => isTable).map(offerFunction), ...keywords]),
    ];
  }
  return [
    ...columnsOf([...scope.relations.flatMap(({ columns }) => columns), ...scope.aliases]),
    ...scope.relations.filter(({ name }) => name).map(({ name }) => named('table', name)),
    ...unlessQuoted([...keywords, ...functions.filter(({ isTable }) => !isTable).map(offerFunction)]),
  ];
}

interface Scope {
  /** The innermost query's first. */
  relations: Relation[];
  ctes: Relation[];
  aliases: Column[];
  item?: Item;
}

function scopeAt(nodes: Node[], offset: number, outer: Context): Scope {
  const branches = splitBranches(nodes);
  const context = withCtes(branches[0] ?? [], outer);
  const items = branches.findLast(([first]) => first && first.start <= offset) ?? [];
  const item = items.findLast(({ start }) => start <= offset);
  const relations = relationsOf(items, context);
  const aliases = items
    .filter((each) => each.clause === 'select' && each !== item)
    .flatMap((each) => aliasOf(each.nodes, context) ?? [])
    .map((name) => ({ name }));

  const group = nodes.find((node) => node.kind === 'group' && node.start < offset && offset < node.end);
  if (group?.kind !== 'group') return { relations, ctes: context.ctes, aliases, item };
  const inner = scopeAt(group.nodes, offset, context);
  const isQuery = /^(select|from|with|pivot|unpivot)$/.test(wordOf(group.nodes[0]));
  return {
    relations: [...inner.relations, ...(item?.clause === 'with' ? [] : relations)],
    ctes: inner.ctes,
    aliases: isQuery ? inner.aliases : aliases,
    item: inner.item,
  };
}

function endsValue(token: Token | undefined, reserved: Set<string>): boolean {
  if (token?.kind !== 'word')
    return token !== undefined && (token.kind !== 'symbol' || ')]}'.includes(token.text));
  return !reserved.has(wordOf(token));
}

function offerFunction({ name, parameters, description }: SqlFunction): SqlCompletion {
  const shown = parameters.length > 4 ? '…' : parameters.join(', ');
  return { kind: 'function', label: name, detail: `(${shown})`, documentation: description ?? undefined };
}

function unique(completions: SqlCompletion[]): SqlCompletion[] {
  const seen = new Set<string>();
  return completions.filter(({ label }) => !seen.has(label) && seen.add(label));
}
