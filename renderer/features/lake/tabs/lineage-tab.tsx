import { Graph, layout } from '@dagrejs/dagre';
import { Workflow } from 'lucide-react';
import { useMemo } from 'react';
import type { LineageLink } from '../../../../electron/api/handlers/lake.ts';
import { href } from '../../../app/route.ts';
import { LayerMark } from '../../../components/display/layer-mark.tsx';
import { EmptyState } from '../../../components/feedback/empty-state.tsx';
import { splitName } from '../../../format/layer.ts';
import text from '../../../styles/text.module.css';
import styles from './lineage.module.css';

const NODE = { width: 176, height: 42 };

interface Point {
  x: number;
  y: number;
}

/** Everything that the table is built from and everything built from it, across pipelines. */
export function LineageTab({ table, links }: { table: string; links: LineageLink[] }) {
  const { nodes, paths, size } = useMemo(() => arrange(links), [links]);
  if (links.length === 0) {
    return (
      <EmptyState icon={Workflow} title="This table stands alone">
        It reads no other table, and no model reads it.
      </EmptyState>
    );
  }
  const sourcesOf = (name: string) => links.filter(({ to }) => to === name).map(({ from }) => from);
  return (
    <nav className={styles.graph} style={size} aria-label="Lineage">
      <svg aria-hidden className={styles.links} style={size}>
        {paths.map(({ from, to, path }) => (
          <path key={`${from} ${to}`} d={path} data-direct={from === table || to === table || undefined} />
        ))}
      </svg>
      {nodes.map(({ name, x, y }) => (
        <a
          key={name}
          ref={name === table ? centre : undefined}
          className={styles.node}
          style={{ ...NODE, left: x - NODE.width / 2, top: y - NODE.height / 2 }}
          href={href('lake', name, 'lineage')}
          title={name}
          aria-label={name}
          aria-current={name === table || undefined}
          aria-description={`Reads ${sourcesOf(name).join(', ') || 'no table'}`}
        >
          <span className={styles.schema}>
            <LayerMark schema={splitName(name).schema} />
            {splitName(name).schema}
          </span>
          <span className={text.truncate}>{splitName(name).table}</span>
        </a>
      ))}
    </nav>
  );
}

function centre(node: HTMLElement | null) {
  node?.scrollIntoView({ block: 'nearest', inline: 'center' });
}

function arrange(links: LineageLink[]) {
  const graph = new Graph();
  graph.setGraph({ rankdir: 'LR', nodesep: 10, edgesep: 6, ranksep: 32, marginx: 16, marginy: 16 });
  const names = [...new Set(links.flatMap(({ from, to }) => [from, to]))];
  for (const name of names) graph.setNode(name, { ...NODE });
  for (const { from, to } of links) graph.setEdge(from, to, {});
  layout(graph);

  const placeOf = (name: string) => graph.node(name) as Point;
  const paths = links.map((link) => {
    const [start, end] = [placeOf(link.from), placeOf(link.to)];
    // Every other inner point lies in a column that the link passes, in a gap that is kept for it.
    const gaps = (graph.edge(link.from, link.to) as { points: Point[] }).points
      .slice(1, -1)
      .filter((_, index) => index % 2);
    return { ...link, path: curveThrough(start, [...gaps, end]) };
  });
  const { width, height } = graph.graph() as typeof NODE;
  const nodes = names.map((name) => ({ ...placeOf(name), name })).sort((a, b) => a.x - b.x || a.y - b.y);
  return { nodes, paths, size: { width, height } };
}

/** Level across each column, and bending only between them. */
function curveThrough(start: Point, stops: Point[]): string {
  const bends = stops.map(({ x, y }, index) => {
    const from = stops[index - 1] ?? start;
    const middle = (from.x + x) / 2;
    return `H${from.x + NODE.width / 2} C${middle},${from.y} ${middle},${y} ${x - NODE.width / 2},${y}`;
  });
  return `M${start.x},${start.y} ${bends.join(' ')}`;
}
