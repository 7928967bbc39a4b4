import { isName, isSymbol, type Token } from '../../compute/tokens.ts';
import { splitTableName, type TableName } from '../../table-name.ts';

export interface Column {
  name: string;
  type?: string;
}

export interface KnownTable {
  name: TableName;
  columns: Column[];
}

/** Something that a query reads, under the name that its columns are qualified with. */
export interface Relation {
  name: string;
  columns: Column[];
}

/** A token, or everything between a pair of brackets. An unclosed bracket runs to the end. */
export type Node = Token | Group;

export interface Group {
  kind: 'group';
  nodes: Node[];
  start: number;
  end: number;
}

export interface Context {
  tables: KnownTable[];
  reserved: Set<string>;
  ctes: Relation[];
}

const MAX_DEPTH = 50;
const CLAUSE =
  /^(with|select|from|join|pivot|unpivot|summarize|describe|on|using|where|group|having|qualify|window|order|limit)$/;
const READS_TABLES = /^(from|join|pivot|unpivot|summarize|describe)$/;
const SET_OPERATOR = /^(union|except|intersect)$/;

export function nest(tokens: Token[]): Node[] {
  const root: Group = { kind: 'group', nodes: [], start: 0, end: Infinity };
  const open = [root];
  for (const token of tokens) {
    const parent = open.at(-1) ?? root;
    if (token.kind === 'symbol' && '([{'.includes(token.text) && open.length < MAX_DEPTH) {
      const group: Group = { kind: 'group', nodes: [], start: token.start, end: Infinity };
      parent.nodes.push(group);
      open.push(group);
    } else if (token.kind === 'symbol' && ')]}'.includes(token.text) && parent !== root) {
      parent.end = token.end;
      open.pop();
    } else parent.nodes.push(token);
  }
  return root.nodes;
}

const tokenOf = (node: Node | undefined) => (node?.kind === 'group' ? undefined : node);
export const wordOf = (node: Node | undefined) => (node?.kind === 'word' ? node.text.toLowerCase() : '');
export const sameName = (a: string, b: string) => a.toLowerCase() === b.toLowerCase();

function nameOf(node: Node | undefined): string | undefined {
  const token = tokenOf(node);
  return isName(token) ? token.text : undefined;
}

/** One comma-separated item of a clause. */
export interface Item {
  clause: string;
  readsTables: boolean;
  /** The offset after the keyword or comma that opens it. */
  start: number;
  nodes: Node[];
}

/** The items of each side of a UNION, EXCEPT or INTERSECT. */
export function splitBranches(nodes: Node[]): Item[][] {
  let item: Item = { clause: '', readsTables: false, start: 0, nodes: [] };
  const branches = [[item]];
  for (const [index, node] of nodes.entries()) {
    // In "t.order" the word is a column, but in "SELECT t. FROM" the column is still to be typed.
    const previous = tokenOf(nodes[index - 1]);
    const word = isSymbol(previous, '.') && previous?.end === node.start ? '' : wordOf(node);
    // FROM names no table in "IS DISTINCT FROM x" or in "extract(year FROM x)".
    const isOperator =
      word === 'from' &&
      (wordOf(nodes[index - 1]) === 'distinct' ||
        (index === 1 && item.clause === '' && nodes[0]?.kind === 'word' && wordOf(nodes[0]) !== 'explain'));
    const isClause = CLAUSE.test(word) && !isOperator;
    if (SET_OPERATOR.test(word)) branches.push([]);
    else if (!isClause && !isSymbol(tokenOf(node), ',')) {
      item.nodes.push(node);
      continue;
    }
    const clause = word || item.clause;
    item = { clause, readsTables: READS_TABLES.test(clause), start: node.end, nodes: [] };
    branches.at(-1)?.push(item);
  }
  return branches;
}

/** The context inside a query: with its common table expressions added. */
export function withCtes(items: Item[], outer: Context): Context {
  let context = outer;
  for (const { nodes } of items.filter(({ clause }) => clause === 'with')) {
    const [first, second] = wordOf(nodes[0]) === 'recursive' ? nodes.slice(1) : nodes;
    const name = nameOf(first);
    const body = nodes.at(-1);
    if (!name || body?.kind !== 'group') continue;
    const columns = second?.kind === 'group' ? namesIn(second) : outputsOf(body.nodes, context);
    context = { ...context, ctes: [{ name, columns }, ...context.ctes] };
  }
  return context;
}

export function relationsOf(items: Item[], context: Context): Relation[] {
  return items
    .filter(({ readsTables }) => readsTables)
    .flatMap(({ nodes }) => {
      const { length, name, columns } = sourceOf(nodes, context);
      let rest = nodes.slice(length);
      if (wordOf(rest[0]) === 'at') rest = rest.slice(2);
      if (wordOf(rest[0]) === 'as') rest = rest.slice(1);
      const alias = context.reserved.has(wordOf(rest[0])) ? undefined : nameOf(rest[0]);
      const renamed = alias && rest[1]?.kind === 'group' ? namesIn(rest[1]) : [];
      return length > 0
        ? [{ name: alias ?? name, columns: [...renamed, ...columns.slice(renamed.length)] }]
        : [];
    });
}

/** The table, subquery or template call that an item starts with, and how many nodes that takes. */
function sourceOf(nodes: Node[], context: Context): Relation & { length: number } {
  const [first, second, third] = nodes;
  const lakeTable = (schema: string | undefined, table = '') =>
    context.tables.find(({ name }) =>
      sameName(schema ? name : splitTableName(name).table, schema ? `${schema}.${table}` : table),
    )?.columns ?? [];
  if (first?.kind === 'group') {
    const [table, schema] = templateArguments(first).reverse();
    const columns = table ? lakeTable(undefined, table) : outputsOf(first.nodes, context);
    const inSchema = schema ? lakeTable(schema, table) : [];
    return { length: 1, name: '', columns: inSchema.length > 0 ? inSchema : columns };
  }
  const name = nameOf(first) ?? '';
  if (isSymbol(tokenOf(second), '.'))
    return { length: 3, name: nameOf(third) ?? '', columns: lakeTable(name, nameOf(third)) };
  if (second?.kind === 'group') return { length: 2, name: '', columns: [] };
  const cte = context.ctes.find((each) => sameName(each.name, name));
  return { length: first ? 1 : 0, name: cte ? name : '', columns: cte?.columns ?? [] };
}

/** The strings in `{{ ref('x') }}`, `{{ source('a', 'x') }}` or a call round one. */
function templateArguments({ nodes }: Group): string[] {
  const [first, second] = nodes;
  if (first?.kind === 'group') return templateArguments(first);
  if (second?.kind !== 'group' || !/^(ref|source|changes)$/.test(wordOf(first))) return [];
  if (wordOf(first) === 'changes') return templateArguments(second);
  return second.nodes
    .flatMap((node) =>
      node.kind === 'string' ? [node.text.slice(1, -1)] : node.kind === 'quoted' ? [node.text] : [],
    )
    .flatMap((name) => name.split('.'));
}

/** The columns that a query returns, as far as its text shows. */
function outputsOf(nodes: Node[], outer: Context): Column[] {
  const [items = []] = splitBranches(nodes);
  const relations = relationsOf(items, withCtes(items, outer));
  const available = relations.flatMap(({ columns }) => columns);
  const selected = items.filter(({ clause }) => clause === 'select');
  if (selected.length === 0) return available;
  return selected.flatMap(({ nodes: all }): Column[] => {
    const parts = wordOf(all[0]) === 'distinct' ? all.slice(1) : all;
    if (isSymbol(tokenOf(parts[0]), '*')) return available;
    if (isSymbol(tokenOf(parts[1]), '.') && isSymbol(tokenOf(parts[2]), '*')) {
      return relations.find(({ name }) => sameName(name, nameOf(parts[0]) ?? ''))?.columns ?? [];
    }
    const alias = aliasOf(parts, outer);
    if (alias) return [{ name: alias }];
    const isColumn = parts.length === 1 || (parts.length === 3 && isSymbol(tokenOf(parts[1]), '.'));
    const name = isColumn && nameOf(parts.at(-1));
    return name ? [available.find((column) => sameName(column.name, name)) ?? { name }] : [];
  });
}

/** The name in `x AS name`, `x name` or `name: x`. */
export function aliasOf(nodes: Node[], { reserved }: Context): string | undefined {
  if (isSymbol(tokenOf(nodes[1]), ':') && !isSymbol(tokenOf(nodes[2]), ':')) return nameOf(nodes[0]);
  const [before, last] = [nodes.at(-2), nodes.at(-1)];
  if (wordOf(before) === 'as') return nameOf(last);
  const followsValue =
    before && before.kind !== 'symbol' && (wordOf(before) === 'end' || !reserved.has(wordOf(before)));
  return followsValue && !reserved.has(wordOf(last)) ? nameOf(last) : undefined;
}

function namesIn(group: Group): Column[] {
  return group.nodes.flatMap((node) => nameOf(node) ?? []).map((name) => ({ name }));
}
