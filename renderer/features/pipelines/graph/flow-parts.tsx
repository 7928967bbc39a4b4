import { type Edge, type EdgeProps, Handle, type Node, type NodeProps, Position } from '@xyflow/react';
import { createContext, use } from 'react';
import type { OutlineNode } from '../../../../electron/api/handlers/pipelines.ts';
import type { Layer } from '../../../format/layer.ts';
import type { NodeState } from '../node-state.ts';
import styles from './graph.module.css';
import { NodeCard } from './node-card.tsx';

export interface GraphProps {
  pipeline: string;
  /** Those of the whole workspace. */
  nodes: readonly OutlineNode[];
  selected?: string;
  stateOf: (node: OutlineNode) => NodeState;
}

const LANES: Record<Layer, { title: string; purpose: string }> = {
  bronze: { title: 'Bronze', purpose: 'as it arrived' },
  silver: { title: 'Silver', purpose: 'cleaned and typed' },
  gold: { title: 'Gold', purpose: 'ready to chart' },
};

/** Live state goes round React Flow, which would measure its nodes again whenever they changed. */
export const Live = createContext<
  (GraphProps & { subject?: string; point(name?: string): void; reveal(name: string): void }) | null
>(null);

function Lane({ data: { layer } }: NodeProps<Node<{ layer: Layer }>>) {
  return (
    <div className={styles.lane} style={{ color: `var(--${layer})` }}>
      <h2 className={styles.title}>
        {LANES[layer].title} <span>{LANES[layer].purpose}</span>
      </h2>
    </div>
  );
}

function Card({ id }: NodeProps) {
  const live = use(Live);
  const node = live?.nodes.find(({ name }) => name === id);
  if (!live || !node) return null;
  return (
    <>
      <Handle type="target" position={Position.Left} className={styles.handle} isConnectable={false} />
      <NodeCard
        node={node}
        state={live.stateOf(node)}
        isInput={node.pipeline !== live.pipeline}
        aria-current={id === live.selected || undefined}
        onPointerEnter={() => live.point(id)}
        onPointerLeave={() => live.point()}
        onBlur={() => live.point()}
        onFocus={(event) => {
          live.point(id);
          if (event.target.matches(':focus-visible')) live.reveal(id);
        }}
      />
      <Handle type="source" position={Position.Right} className={styles.handle} isConnectable={false} />
    </>
  );
}

function Wire({ source, target, data }: EdgeProps<Edge<{ path: string }>>) {
  const subject = use(Live)?.subject;
  return (
    <path
      className={styles.wire}
      d={data?.path}
      data-lit={subject && (subject === source || subject === target)}
    />
  );
}

export const NODE_TYPES = { lane: Lane, card: Card };
export const EDGE_TYPES = { wire: Wire };
