import { ArrowUpRight, CircleDashed, RefreshCw } from 'lucide-react';
import type { ComponentProps } from 'react';
import type { OutlineNode } from '../../../../electron/api/handlers/pipelines.ts';
import { href } from '../../../app/route.ts';
import { StatusIcon, statusLabel } from '../../../components/feedback/status-icon.tsx';
import { layerOf, splitName } from '../../../format/layer.ts';
import { formatCompact } from '../../../format/quantity.ts';
import { Elapsed } from '../../runs/elapsed.tsx';
import { describeEngine, ENGINE_NAMES, involvesSpark } from '../../runs/engines.ts';
import { useDrafts } from '../drafts.ts';
import type { NodeState } from '../node-state.ts';
import styles from './graph.module.css';

interface NodeCardProps extends ComponentProps<'a'> {
  node: OutlineNode;
  state: NodeState;
  /** It belongs to another pipeline. */
  isInput: boolean;
}

export function NodeCard({ node, state, isInput, ...link }: NodeCardProps) {
  const { latest, problem, stale } = state;
  const placement = state.placement && involvesSpark(state.placement) ? state.placement : undefined;
  const { schema, table } = splitName(node.name);
  const isUnsaved = useDrafts(({ drafts }) => node.file in drafts);
  const fault = problem?.message ?? (latest?.status === 'failed' ? latest.error?.message : undefined);
  const hasWarning = latest?.warnings.length || latest?.tests.some((test) => test.status === 'warn');
  const isDone = latest?.status === 'built' || latest?.status === 'unchanged';
  const status = problem ? 'error' : isDone && hasWarning ? 'warn' : latest?.status;
  return (
    <a
      className={`${styles.card} nopan`}
      href={href('pipelines', node.pipeline, node.name)}
      title={[
        node.name,
        node.description,
        placement && `Engine: ${describeEngine(placement)}`,
        fault,
        stale && `Stale: ${stale}`,
      ]
        .filter(Boolean)
        .join('\n')}
      data-status={status}
      data-hollow={isInput || node.kind === 'ephemeral'}
      {...link}
    >
      <span className={styles.line}>
        <span className={styles.name}>{table}</span>
        {isUnsaved && <span className={styles.unsaved} role="img" aria-label="Unsaved" />}
        {!layerOf(schema) && <span className={styles.schema}>{schema}</span>}
        {placement && (
          <span className={styles.engine} data-engine={placement.engine}>
            {ENGINE_NAMES[placement.engine ?? 'duckdb']}
          </span>
        )}
      </span>
      <span className={styles.line}>
        {status ? <StatusIcon status={status} /> : <CircleDashed aria-hidden />}
        <span className={styles.words}>{noteOf(node, state)}</span>
        {latest && (
          <span>
            <Elapsed of={latest} />
          </span>
        )}
      </span>
      {fault ? (
        <span className={styles.fault}>{fault}</span>
      ) : stale ? (
        <span className={styles.stale}>
          <RefreshCw role="img" aria-label="Stale:" />
          <span className={styles.words}>{shorten(stale)}</span>
        </span>
      ) : (
        isInput && (
          <span className={styles.line}>
            <ArrowUpRight aria-hidden />
            <span className={styles.words}>from {node.pipeline}</span>
          </span>
        )
      )}
    </a>
  );
}

/** A card has room for a few words. Its tooltip has the whole reason. */
function shorten(reason: string): string {
  return reason.replace(/^(\S+\.\S+, )*\S+\.\S+/, 'Input').replace('its SQL, config or params', 'Definition');
}

function noteOf({ kind }: OutlineNode, { latest, rows, problem }: NodeState): string {
  if (latest?.status === 'running') return latest.detail ?? 'Running';
  if (latest?.status === 'waiting') return 'Waiting';
  if (rows !== undefined) return `${formatCompact(rows)} ${rows === 1 ? 'row' : 'rows'}`;
  if (kind === 'ephemeral') return 'Not stored';
  return latest && !problem ? statusLabel(latest.status) : 'Not built yet';
}
