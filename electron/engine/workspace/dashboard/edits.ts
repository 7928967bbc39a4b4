import { isDeepStrictEqual } from 'node:util';
import { isNode, isSeq, parseDocument } from 'yaml';
import { TarnError } from '../../errors.ts';
import { parseDashboard, type DashboardFile, type WrittenTile } from './dashboards.ts';
import { editYaml, yamlValue } from '../edit/yaml.ts';

/** `before` is the tile as the user last saw it. Edits elsewhere in the file are no conflict. */
export type DashboardEdit =
  | { type: 'rename'; title: string }
  | { type: 'add'; tile: WrittenTile }
  | { type: 'replace'; before: WrittenTile; index: number; tile: WrittenTile }
  | { type: 'remove'; before: WrittenTile; index: number }
  | { type: 'move'; before: WrittenTile; index: number; step: -1 | 1 };

/** The text of a dashboard after an edit. It keeps comments, and refuses an edit that would break the file. */
export function editDashboard(found: DashboardFile, text: string, edit: DashboardEdit): string {
  const tiles = parseDashboard(found, text).tiles.map(({ written }) => written);
  const edited = apply(found.file, text, tiles, edit);
  parseDashboard(found, edited);
  return edited;
}

function apply(file: string, text: string, tiles: WrittenTile[], edit: DashboardEdit): string {
  if (edit.type === 'rename') return editYaml(text, [{ path: ['title'], value: edit.title }]);
  if (edit.type === 'add') return editYaml(text, [{ path: ['tiles'], value: [...tiles, edit.tile] }]);

  const isTheOne = (tile: unknown) => isDeepStrictEqual(tile, edit.before);
  const index = isTheOne(tiles[edit.index]) ? edit.index : tiles.findIndex(isTheOne);
  if (index < 0) {
    throw new TarnError('conflict', 'This tile was changed or removed in its file meanwhile.', {
      file,
      hint: 'Nothing was saved. Look at the tile as it is now, then try again.',
    });
  }
  if (edit.type === 'replace') return editYaml(text, [{ path: ['tiles', index], value: edit.tile }]);
  if (edit.type === 'remove') return removeTile(text, tiles, index);
  const upper = Math.min(index, index + edit.step);
  return upper < 0 || upper + 1 >= tiles.length ? text : swapTiles(file, text, tiles, upper);
}

/** Takes the comments above the tile too, which would otherwise seem to describe the next one. */
function removeTile(text: string, tiles: WrittenTile[], index: number): string {
  const { lines, spans } = tileLines(text);
  const [start, end] = spans[index] ?? [0, 0];
  const rest = lines
    .toSpliced(start, end - start + (lines[end] === '' && end + 1 < lines.length ? 1 : 0))
    .join('\n');
  if (hasTiles(rest, tiles.toSpliced(index, 1))) return rest;
  return editYaml(text, [{ path: tiles.length > 1 ? ['tiles', index] : ['tiles'] }]);
}

/** Swaps a tile with the next by moving their lines, so that the comments above and inside each go with it. */
function swapTiles(file: string, text: string, tiles: WrittenTile[], upper: number): string {
  const wanted = tiles.toSpliced(upper, 2, ...tiles.slice(upper, upper + 2).toReversed());
  const { lines, spans } = tileLines(text);
  if (spans.length === 0) return editYaml(text, [{ path: ['tiles'], value: wanted }]);
  const [[start, end] = [0, 0], [nextStart, nextEnd] = [0, 0]] = spans.slice(upper);
  const swapped = [
    ...lines.slice(0, start),
    ...lines.slice(nextStart, nextEnd),
    ...lines.slice(end, nextStart),
    ...lines.slice(start, end),
    ...lines.slice(nextEnd),
  ].join('\n');
  if (hasTiles(swapped, wanted)) return swapped;
  throw new TarnError('unsupported', 'These tiles cannot change places without changing their meaning.', {
    file,
    hint: 'One may use a YAML anchor of the other. Move them in the YAML.',
  });
}

function hasTiles(text: string, tiles: WrittenTile[]): boolean {
  try {
    return isDeepStrictEqual((yamlValue(text) as { tiles?: unknown }).tiles, tiles);
  } catch {
    return false;
  }
}

/** The file's lines, and those of each tile. Tiles in square brackets have no lines of their own. */
function tileLines(text: string) {
  const list = parseDocument(text).get('tiles', true);
  const lines = text.replace(/\n?$/, '\n').split('\n');
  const lineOf = (item: unknown) => text.slice(0, isNode(item) ? item.range?.[0] : 0).split('\n').length - 1;
  const items = isSeq(list) && !list.flow ? list.items : [];
  return { lines, spans: items.map((item) => linesOfItem(lines, lineOf(item))) };
}

/** From the comments above a list item's dash to just after its last line. */
function linesOfItem(lines: string[], firstValueLine: number): [number, number] {
  const dash = lines.findLastIndex((line, index) => index <= firstValueLine && /^\s*-(\s|$)/.test(line));
  const depthOf = (index: number) => lines[index]?.search(/\S/) ?? -1;
  const isComment = (index: number) => /^\s*#/.test(lines[index] ?? '');
  let [start, end] = [dash, dash + 1];
  while (isComment(start - 1) && depthOf(start - 1) <= depthOf(dash)) start--;
  for (let index = end; index < lines.length; index++) {
    if (depthOf(index) > depthOf(dash)) end = index + 1;
    else if (depthOf(index) >= 0 && !isComment(index)) break;
  }
  return [start, end];
}
