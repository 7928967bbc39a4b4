import '@xyflow/react/dist/base.css';
import { type Edge, type Node, Panel, ReactFlow, type Viewport } from '@xyflow/react';
import { Maximize, Minus, Plus } from 'lucide-react';
import { useLayoutEffect, useMemo, useRef, useState } from 'react';
import type { OutlineNode } from '../../../../electron/api/handlers/pipelines.ts';
import { IconButton } from '../../../components/controls/icon-button.tsx';
import { EDGE_TYPES, type GraphProps, Live, NODE_TYPES } from './flow-parts.tsx';
import styles from './graph.module.css';
import { type Box, layOut } from './layout.ts';

type Room = { width: number; height: number };

const ZOOM = { min: 0.2, max: 1.5, step: 1.25 };

export function PipelineGraph(props: GraphProps) {
  const frame = useRef<HTMLElement>(null);
  const [room, setRoom] = useState<Room>();
  const { pipeline, nodes } = props;
  const flow = useMemo(() => room && toFlow(pipeline, nodes, room), [pipeline, nodes, room]);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => {
      const { width = 0, height = 0 } = entry?.contentRect ?? {};
      if (width > 0 && height > 0) setRoom({ width, height });
    });
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);
  return (
    <section ref={frame} className={styles.graph} aria-label="Graph">
      {room && flow && <Canvas key={pipeline} {...props} room={room} flow={flow} />}
    </section>
  );
}

function Canvas({ room, flow, ...props }: GraphProps & { room: Room; flow: ReturnType<typeof toFlow> }) {
  const { selected } = props;
  const [pointed, point] = useState<string>();
  const [moved, setViewport] = useState<Viewport>();

  const centredOn = (x: number, y: number, zoom: number): Viewport => {
    const offset = (middle: number, whole: number, seen: number) =>
      whole * zoom <= seen
        ? (seen - whole * zoom) / 2
        : Math.min(0, Math.max(seen - whole * zoom, seen / 2 - middle * zoom));
    return { x: offset(x, flow.width, room.width), y: offset(y, flow.height, room.height), zoom };
  };
  const showing = (name: string | undefined, zoom: number) => {
    const { x = 0, y = 0, width = 0, height = 0 } = flow.cards.find((card) => card.name === name) ?? {};
    return centredOn(x + width / 2, y + height / 2, zoom);
  };
  // A graph that is only a little too wide shrinks to fit; a larger one stays readable and pans.
  const fitWidth = room.width / flow.width;
  const viewport = moved ?? showing(selected, fitWidth >= 0.75 ? Math.min(1, fitWidth) : 1);
  const zoomTo = (zoom: number) => {
    const [x, y] = [room.width / 2 - viewport.x, room.height / 2 - viewport.y];
    setViewport(
      centredOn(x / viewport.zoom, y / viewport.zoom, Math.min(ZOOM.max, Math.max(ZOOM.min, zoom))),
    );
  };

  return (
    <Live
      value={{
        ...props,
        subject: pointed ?? selected,
        point,
        reveal: (name) => setViewport(showing(name, viewport.zoom)),
      }}
    >
      <ReactFlow
        nodes={flow.nodes}
        edges={flow.edges}
        nodeTypes={NODE_TYPES}
        edgeTypes={EDGE_TYPES}
        viewport={viewport}
        onMove={(event, next) => event && setViewport(next)}
        translateExtent={flow.extent}
        minZoom={ZOOM.min}
        maxZoom={ZOOM.max}
        panOnScroll
        panOnScrollSpeed={1}
        zoomOnDoubleClick={false}
        nodesDraggable={false}
        nodesConnectable={false}
        nodesFocusable={false}
        edgesFocusable={false}
        elementsSelectable={false}
        disableKeyboardA11y
        deleteKeyCode={null}
        panActivationKeyCode={null}
        selectionKeyCode={null}
        attributionPosition="bottom-center"
      >
        <Panel position="bottom-left" className={styles.controls}>
          <IconButton
            icon={Plus}
            size="sm"
            label="Zoom in"
            onClick={() => zoomTo(viewport.zoom * ZOOM.step)}
          />
          <IconButton
            icon={Minus}
            size="sm"
            label="Zoom out"
            onClick={() => zoomTo(viewport.zoom / ZOOM.step)}
          />
          <IconButton
            icon={Maximize}
            size="sm"
            label="Show everything"
            onClick={() => zoomTo(Math.min(fitWidth, room.height / flow.height))}
          />
        </Panel>
      </ReactFlow>
    </Live>
  );
}

/** The pipeline's own nodes, and those of other pipelines that they read. */
function toFlow(pipeline: string, all: readonly OutlineNode[], room: Room) {
  const own = all.filter((node) => node.pipeline === pipeline);
  const read = new Set(own.flatMap((node) => node.reads));
  const inputs = all.filter((node) => node.pipeline !== pipeline && read.has(node.name));
  const { lanes, cards, edges, width, height } = layOut(
    [...inputs.map(({ name }) => ({ name, reads: [] })), ...own],
    room,
  );
  const placed = ({ x, y, ...box }: Box) => ({ position: { x, y }, width: box.width, height: box.height });
  const nodes: Node[] = [
    ...lanes.map((lane) => ({
      id: lane.layer,
      type: 'lane',
      zIndex: -1,
      data: { layer: lane.layer },
      ...placed(lane),
    })),
    ...cards.map((card) => ({ id: card.name, type: 'card', data: {}, ...placed(card) })),
  ];
  const wires: Edge[] = edges.map(({ from, to, path }) => ({
    id: `${from} ${to}`,
    type: 'wire',
    source: from,
    target: to,
    ariaLabel: `${to} reads ${from}`,
    data: { path },
  }));
  const extent: [[number, number], [number, number]] = [
    [0, 0],
    [width, height],
  ];
  return { nodes, edges: wires, cards, width, height, extent };
}
