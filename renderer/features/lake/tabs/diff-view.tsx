import { CircleEqual } from 'lucide-react';
import { useState } from 'react';
import type { Input, Output } from '../../../../electron/api/contract.ts';
import type { SchemaDiff } from '../../../../electron/api/handlers/lake.ts';
import { Segmented } from '../../../components/controls/segmented.tsx';
import { Badge } from '../../../components/display/badge.tsx';
import { EmptyState } from '../../../components/feedback/empty-state.tsx';
import { ApiGrid } from '../../../components/grid/api-grid.tsx';
import { formatCount } from '../../../format/quantity.ts';
import text from '../../../styles/text.module.css';
import styles from '../lake.module.css';

type Summary = Output<'lake/diff'>;

const PARTS = [
  { value: 'cells', counted: 'changed', label: 'Changed cells' },
  { value: 'added', counted: 'added', label: 'Added rows' },
  { value: 'removed', counted: 'removed', label: 'Removed rows' },
] as const;

export function DiffView({ input, summary }: { input: Input<'lake/diff'>; summary: Summary }) {
  const parts = PARTS.filter(({ value }) => value !== 'cells' || summary.key.length > 0);
  const [chosen, setChosen] = useState<string>();
  const shown = parts.find(({ value, counted }) => (chosen ? value === chosen : summary[counted] > 0));
  return (
    <>
      <SchemaChanges schema={summary.schema} />
      {shown ? (
        <>
          <div className={styles.bar}>
            <Segmented
              label="Differences"
              value={shown.value}
              options={parts.map(({ value, counted }) => ({
                value,
                label: `${formatCount(summary[counted])} ${counted}`,
              }))}
              onChange={setChosen}
            />
            <span className={text.muted}>{pairingNote(summary)}</span>
          </div>
          <div className={styles.fill}>
            {summary[shown.counted] > 0 ? (
              <ApiGrid
                key={shown.value}
                method="lake/diff-rows"
                input={{ ...input, part: shown.value }}
                label={shown.label}
              />
            ) : (
              <EmptyState title={`No row was ${shown.counted}`} />
            )}
          </div>
        </>
      ) : (
        <EmptyState icon={CircleEqual} title="These versions have the same rows" />
      )}
    </>
  );
}

function pairingNote({ key, repeatedKeys }: Summary): string | undefined {
  if (key.length === 0) return 'Without a key, a changed row is one removed and one added.';
  if (repeatedKeys === 0) return undefined;
  return `The key is not unique: the rows of ${formatCount(repeatedKeys, 'key')} count as added and removed.`;
}

function SchemaChanges({ schema: { added, removed, retyped, partitioning } }: { schema: SchemaDiff }) {
  const list = (names: readonly string[]) => names.join(', ') || 'none';
  const changes = [
    ...added.map(({ name, type }) => ['success', `+ ${name} ${type}`] as const),
    ...removed.map(({ name, type }) => ['danger', `− ${name} ${type}`] as const),
    ...retyped.map(({ name, from, to }) => ['warning', `${name} ${from} → ${to}`] as const),
    ...(partitioning
      ? [['neutral', `partitions: ${list(partitioning.from)} → ${list(partitioning.to)}`] as const]
      : []),
  ];
  if (changes.length === 0) return null;
  return (
    <section className={styles.bar} aria-label="Schema changes">
      Columns
      {changes.map(([tone, words]) => (
        <Badge key={words} tone={tone}>
          {words}
        </Badge>
      ))}
      {added.length + removed.length > 0 && (
        <span className={text.muted}>Rows are compared on the columns that both versions have.</span>
      )}
    </section>
  );
}
