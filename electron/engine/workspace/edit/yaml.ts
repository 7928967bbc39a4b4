import { isDeepStrictEqual } from 'node:util';
import { isCollection, isMap, isNode, isScalar, parseDocument, stringify, type Document } from 'yaml';
import { TarnError } from '../../errors.ts';
import { findPair, spliceEdit, type YamlPath } from './yaml-splice.ts';

export interface YamlEdit {
  path: YamlPath;
  /** `undefined` deletes. An index one past the end of a list appends to it. */
  value?: unknown;
}

/** Applies edits in order, rewriting only the lines that differ, so that comments and layout stay. */
export function editYaml(text: string, edits: readonly YamlEdit[]): string {
  return edits.reduce((current, { path, value }) => {
    // Keys whose value is undefined are dropped, as they would be on the way through a transport.
    const plain: unknown = value === undefined ? undefined : JSON.parse(JSON.stringify(value));
    return smallestEdits(path, valueAt(parse(current).toJS(), path), plain).reduce(applyEdit, current);
  }, text);
}

/** Renames the key at `path`, leaving it in its place. */
export function renameYamlKey(text: string, path: YamlPath, name: string): string {
  const parent = parse(text).getIn(path.slice(0, -1), true);
  const key = isMap(parent) ? findPair(parent, path.at(-1))?.key : undefined;
  if (!isMap(parent) || !isScalar(key) || !key.range) {
    throw new TarnError('not-found', `This YAML has no key ${path.join('.')}.`);
  }
  if (name === path.at(-1)) return text;
  if (findPair(parent, name)) throw new TarnError('conflict', `The name ${name} is already taken.`);
  return text.slice(0, key.range[0]) + stringify(name, { lineWidth: 0 }).trim() + text.slice(key.range[1]);
}

/** The file's content as plain data. */
export function yamlValue(text: string): unknown {
  return parse(text).toJS();
}

function parse(text: string): Document {
  const document = parseDocument(text, { merge: true });
  const [error] = document.errors;
  if (!error) return document;
  throw new TarnError('invalid', 'This is not valid YAML, so it was left as it is.', {
    line: error.linePos?.[0].line,
    hint: 'Fix the file in the editor first.',
  });
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function valueAt(value: unknown, path: YamlPath): unknown {
  return path.reduce<unknown>(
    (parent, key) =>
      typeof parent === 'object' && parent !== null && Object.hasOwn(parent, key)
        ? (parent as Record<string, unknown>)[key]
        : undefined,
    value,
  );
}

/** Setting a whole mapping or list touches only the parts that differ, which keeps the comments inside it. */
function smallestEdits(path: YamlPath, before: unknown, after: unknown): YamlEdit[] {
  if (isDeepStrictEqual(before, after)) return [];
  const descend = (key: string | number) =>
    smallestEdits([...path, key], valueAt(before, [key]), valueAt(after, [key]));
  if (isRecord(before) && isRecord(after) && Object.keys(before).length > 0) {
    return [...new Set([...Object.keys(after), ...Object.keys(before)])].flatMap(descend);
  }
  if (Array.isArray(before) && Array.isArray(after) && before.length > 0) {
    const gone = before.findIndex((_, index) => isDeepStrictEqual(before.toSpliced(index, 1), after));
    if (gone >= 0) return [{ path: [...path, gone] }];
    const surplus = [...before.keys()].slice(after.length).toReversed();
    return [...after.keys(), ...surplus].flatMap(descend);
  }
  return [{ path, value: after }];
}

/** The library's own edit is always right but lays the whole file out anew, so it is the check and the fallback. */
function applyEdit(text: string, edit: YamlEdit): string {
  const expected = parse(text);
  editDocument(expected, edit);
  const spliced = spliceEdit(text, parse(text), edit.path, edit.value);
  if (spliced !== undefined) {
    const result = parseDocument(spliced, { merge: true });
    if (result.errors.length === 0 && isDeepStrictEqual(result.toJS(), expected.toJS())) return spliced;
  }
  return expected.toString({ lineWidth: 0 });
}

function editDocument(document: Document, { path, value }: YamlEdit): void {
  for (let depth = 0; depth < path.length; depth++) {
    const ancestor = path.slice(0, depth);
    if (isCollection(document.getIn(ancestor, true))) continue;
    // An alias becomes a copy, so that the edit does not reach its other users.
    const known = valueAt(document.toJS(), ancestor);
    const empty = typeof path[depth] === 'number' ? [] : {};
    document.setIn(ancestor, document.createNode(typeof known === 'object' && known ? known : empty));
  }
  if (value === undefined) return void document.deleteIn(path);
  const [before, node] = [document.getIn(path, true), document.createNode(value)];
  if (isNode(before)) {
    Object.assign(node, { comment: before.comment, commentBefore: before.commentBefore });
    if ('anchor' in before) Object.assign(node, { anchor: before.anchor });
  }
  document.setIn(path, node);
}
