import { Document, isCollection, isMap, isNode, isScalar, isSeq, visit, type Node, type YAMLMap } from 'yaml';

export type YamlPath = (string | number)[];

const STYLE = { lineWidth: 0, flowCollectionPadding: false };

export function findPair(map: YAMLMap, key: string | number | undefined) {
  return map.items.find((item) => isScalar(item.key) && String(item.key.value) === String(key));
}

/** One edit as a change to the text itself, or nothing if the layout is too unusual. The caller checks the result. */
export function spliceEdit(text: string, document: Document, path: YamlPath, value: unknown) {
  const source = text === '' || text.endsWith('\n') ? text : `${text}\n`;
  if (document.contents === null) return source + render(nest(path, value), 0).concat('\n');
  return descend(source, document.contents, path, value);
}

function descend(text: string, parent: unknown, path: YamlPath, value: unknown): string | undefined {
  const [key, ...rest] = path;
  if (key === undefined || !isCollection(parent) || !parent.range) return undefined;
  const column = columnOf(text, parent.range[0]);
  const pair = isMap(parent) ? findPair(parent, key) : undefined;
  const child = isSeq(parent) ? parent.items[Number(key)] : pair?.value;

  if (!isNode(child) || !child.range) {
    const at = lineEnd(text, contentEnd(text, parent));
    const entry = render(nest([isSeq(parent) ? 0 : key, ...rest], value), column);
    return `${text.slice(0, at)}\n${' '.repeat(column)}${entry}${text.slice(at)}`;
  }

  const start = isNode(pair?.key) ? (pair.key.range?.[0] ?? 0) : text.lastIndexOf('-', child.range[0] - 1);
  const end = contentEnd(text, child);
  const replace = (next: unknown) => {
    const entry = render(nest([isSeq(parent) ? 0 : key], next), column);
    // A comment after the old value, or after the key of a block, stays on the entry's first line.
    const isOneLine = end <= lineEnd(text, start);
    const beside = isOneLine ? text.slice(end, lineEnd(text, end)) : text.slice(start, lineEnd(text, start));
    const comment = /\s+#[^"']*$|^\s+#.*$/.exec(beside)?.[0] ?? '';
    return text.slice(0, start) + entry.replace(/$/m, () => comment) + text.slice(lineEnd(text, end));
  };

  if (rest.length === 0) return value === undefined ? remove(text, start, end) : replace(value);
  if (!isCollection(child) || child.items.length === 0) return replace(nest(rest, value));
  if (child.flow) {
    const edited = child.clone() as typeof child;
    if (value === undefined) edited.deleteIn(rest);
    else edited.setIn(rest, value);
    Object.assign(edited, { comment: null, commentBefore: null, anchor: undefined, spaceBefore: false });
    const padded = text[child.range[0] + 1] === ' ';
    const flow = new Document(edited).toString({ ...STYLE, flowCollectionPadding: padded });
    return text.slice(0, child.range[0]) + indent(flow.trimEnd(), column + 2) + text.slice(end);
  }
  const empties = value === undefined && rest.length === 1 && child.items.length === 1;
  return empties ? replace(isSeq(child) ? [] : {}) : descend(text, child, rest, value);
}

/** Comments above the entry stay: they may be about more than this entry. */
function remove(text: string, start: number, end: number): string {
  const lineStart = start - columnOf(text, start);
  const after = text.slice(lineEnd(text, end) + 1);
  // The first key of a list item shares its line with the dash, which the next key takes over.
  if (text.slice(lineStart, start).trim() !== '') return text.slice(0, start) + after.trimStart();
  const before = text.slice(0, lineStart);
  return before.endsWith('\n\n') && /^(\n|$)/.test(after) ? before.slice(0, -1) + after : before + after;
}

function nest(path: YamlPath, value: unknown): unknown {
  return path.reduceRight((inner, key) => (typeof key === 'number' ? [inner] : { [key]: inner }), value);
}

/** Block style, but for short lists of plain values. The first line is not indented. */
function render(value: unknown, column: number): string {
  const document = new Document(value);
  visit(document, {
    Seq(_, list) {
      const isShort = list.items.every(isScalar) && JSON.stringify(list).length <= 60;
      list.flow = isShort && list !== document.contents;
    },
  });
  return indent(document.toString(STYLE).replace(/\n$/, ''), column);
}

function indent(text: string, column: number): string {
  return text.replace(/\n(?=.)/g, `\n${' '.repeat(column)}`);
}

/** Where a node's own text ends, before any comment or blank line that follows it. */
function contentEnd(text: string, node: Node): number {
  const last: unknown = isCollection(node) && !node.flow ? node.items.at(-1) : undefined;
  const inner = isMap(node) && !node.flow ? node.items.at(-1)?.value : last;
  if (isNode(inner)) return contentEnd(text, inner);
  return text.slice(0, node.range?.[1]).trimEnd().length;
}

function columnOf(text: string, offset: number): number {
  return offset === 0 ? 0 : offset - text.lastIndexOf('\n', offset - 1) - 1;
}

function lineEnd(text: string, offset: number): number {
  return text.indexOf('\n', offset);
}
