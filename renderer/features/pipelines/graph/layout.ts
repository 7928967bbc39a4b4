import { type Layer, layerOf, LAYERS, splitName } from '../../../format/layer.ts';

export interface GraphNode {
  name: string;
  reads: readonly string[];
}

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Layout {
  width: number;
  height: number;
  lanes: (Box & { layer: Layer })[];
  /** In reading order: column by column. */
  cards: (Box & { name: string })[];
  edges: { from: string; to: string; path: string }[];
}

const CARD_HEIGHT = 52;
const ROW_GAP = 10;
const TOP = 40;
const MIN_GAP = 36;
const MAX_GAP = 96;
/** With more columns than this, a pipeline of modest size is folded to fit the window. */
const COLUMNS_IN_VIEW = 5;
const FOLD_UP_TO = 36;

interface Ranked extends GraphNode {
  lane: number;
  /** How many steps of its own lane come before it. */
  rank: number;
}

/**
 * Lays the nodes out in three lanes, on a grid that fills `room` where it can. A general layout gives each
 * step of a chain its own column, and a pipeline of nine such steps would then be too small to read.
 */
export function layOut(nodes: readonly GraphNode[], room: { width: number; height: number }): Layout {
  const columns = toColumns(rankNodes(nodes));
  const natural = columns.map(({ members }) => {
    const longest = Math.max(0, ...members.map(({ name }) => splitName(name).table.length));
    return Math.min(260, Math.max(140, longest * 6.6 + 18));
  });
  const spare =
    Math.max(0, room.width - natural.reduce((sum, each) => sum + each + MIN_GAP, 0)) / columns.length;
  const growth = Math.min(spare / 2, 90);
  const slack = MIN_GAP + spare - growth;

  let width = 0;
  const slots = columns.map((column, index) => {
    const slot = { ...column, start: width, x: width + slack / 2, width: (natural[index] ?? 0) + growth };
    width += slot.width + slack;
    return slot;
  });
  const cards = slots.flatMap(({ members, x, width: cardWidth }, column) =>
    members.map(({ name }, row) => {
      return {
        name,
        column,
        x,
        y: TOP + row * (CARD_HEIGHT + ROW_GAP),
        width: cardWidth,
        height: CARD_HEIGHT,
      };
    }),
  );
  const height = Math.max(room.height, ...cards.map(({ y }) => y + CARD_HEIGHT + ROW_GAP));
  const starts = LAYERS.map((_, lane) => slots.find((slot) => slot.lane === lane)?.start ?? 0);
  const byName = new Map(cards.map((card) => [card.name, card]));
  return {
    width,
    height,
    cards,
    lanes: LAYERS.map((layer, lane) => {
      const x = starts[lane] ?? 0;
      return { layer, x, y: 0, width: (starts[lane + 1] ?? width) - x, height };
    }),
    edges: nodes.flatMap(({ name, reads }) =>
      reads.flatMap((read) => {
        const [from, to] = [byName.get(read), byName.get(name)];
        if (!from || !to || from === to) return [];
        return {
          from: read,
          to: name,
          path: route(from, to, to.column - from.column, Math.min(slack, MAX_GAP)),
        };
      }),
    ),
  };
}

/** A schema that is no layer, such as staging, goes in silver, or in gold if it reads from there. */
function rankNodes(nodes: readonly GraphNode[]): Ranked[] {
  const byName = new Map(nodes.map((node) => [node.name, node]));
  const ranked = new Map<string, Ranked | undefined>();
  const visit = (node: GraphNode): Ranked | undefined => {
    // A node met again before it is done is part of a cycle.
    if (ranked.has(node.name)) return ranked.get(node.name);
    ranked.set(node.name, undefined);
    const inputs = node.reads
      .flatMap((name) => byName.get(name) ?? [])
      .flatMap((input) => visit(input) ?? []);
    const layer = layerOf(splitName(node.name).schema);
    const lane = layer ? LAYERS.indexOf(layer) : Math.max(1, ...inputs.map((input) => input.lane));
    const rank = Math.max(0, ...inputs.filter((input) => input.lane === lane).map((input) => input.rank + 1));
    ranked.set(node.name, { ...node, lane, rank });
    return ranked.get(node.name);
  };
  return nodes.flatMap((node) => visit(node) ?? []);
}

/** Folded, a lane's chain runs down its first column, and what hangs off the chain is in its second. */
function toColumns(nodes: Ranked[]): { lane: number; members: Ranked[] }[] {
  const lanes = LAYERS.map((_, lane) => nodes.filter((node) => node.lane === lane));
  const depths = lanes.map((members) => Math.max(0, ...members.map(({ rank }) => rank)) + 1);
  const folds = depths.reduce((sum, depth) => sum + depth) > COLUMNS_IN_VIEW && nodes.length <= FOLD_UP_TO;
  const rows = new Map<string, number>();
  const pull = ({ reads }: Ranked) => {
    const known = reads.flatMap((name) => rows.get(name) ?? []);
    return known.reduce((sum, row) => sum + row, 0) / (known.length || 1);
  };
  return lanes.flatMap((inLane, lane) => {
    const feeders = new Set(inLane.flatMap(({ reads }) => reads));
    const feeds = ({ name }: Ranked) => Number(feeders.has(name));
    const columnOf = (node: Ranked) => (folds ? Number(node.rank > 0 && !feeds(node)) : node.rank);
    const count = Math.max(0, ...inLane.map(columnOf)) + 1;
    return Array.from({ length: count }, (_, column) => {
      const isChain = folds && column === 0;
      const members = inLane
        .filter((node) => columnOf(node) === column)
        .sort((a, b) => (isChain ? a.rank - b.rank || feeds(a) - feeds(b) : 0) || pull(a) - pull(b));
      members.forEach(({ name }, row) => rows.set(name, row));
      return { lane, members };
    });
  });
}

/** An edge that skips columns passes between their rows, so that it never seems to end at a card on its way. */
function route(from: Box, to: Box, columns: number, gap: number): string {
  const [y1, y2] = [from.y + CARD_HEIGHT / 2, to.y + CARD_HEIGHT / 2];
  const right = from.x + from.width;
  if (columns === 0) {
    const isNext = to.y - from.y === CARD_HEIGHT + ROW_GAP;
    if (isNext) return `M${from.x + from.width / 2} ${from.y + CARD_HEIGHT}V${to.y}`;
    return `M${from.x} ${y1 + 10}C${from.x - gap / 2} ${y1 + 10} ${from.x - gap / 2} ${y2} ${to.x} ${y2}`;
  }
  const bend = (x1: number, start: number, x2: number, end: number) => {
    const reach = Math.max(gap, x2 - x1) / 2;
    return `C${x1 + reach} ${start} ${x2 - reach} ${end} ${x2} ${end}`;
  };
  if (columns === 1) return `M${right} ${y1}${bend(right, y1, to.x, y2)}`;
  const gutter = y2 > y1 || to.y === TOP ? to.y - ROW_GAP / 2 : to.y + CARD_HEIGHT + ROW_GAP / 2;
  const [enter, leave] = [right + gap, to.x - gap];
  return `M${right} ${y1}${bend(right, y1, enter, gutter)}H${leave}${bend(leave, gutter, to.x, y2)}`;
}
