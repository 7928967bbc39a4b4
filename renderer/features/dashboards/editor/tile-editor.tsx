import { keepPreviousData } from '@tanstack/react-query';
import { ChartColumn } from 'lucide-react';
import type { ResolvedFilters } from '../../../../electron/api/contract.ts';
import { refresh, useAction, useApi } from '../../../api/client.ts';
import { cellOf } from '../../../components/chart/cells.ts';
import { Button } from '../../../components/controls/button.tsx';
import { Select } from '../../../components/controls/select.tsx';
import { TextField } from '../../../components/controls/text-field.tsx';
import { CodeEditor } from '../../../components/editor/code-editor.tsx';
import { EmptyState } from '../../../components/feedback/empty-state.tsx';
import { ProblemView } from '../../../components/feedback/problem-view.tsx';
import { QueryView } from '../../../components/feedback/query-view.tsx';
import { useSettled } from '../../../hooks/use-settled.ts';
import tileStyles from '../dashboard.module.css';
import { NotBuilt } from '../tile/not-built.tsx';
import { ChartForm } from './chart-form.tsx';
import { patched } from './chart-kinds.ts';
import type { TileDraft, TileFields } from './drafts.ts';
import styles from './editor.module.css';
import { NumberField } from './number-field.tsx';
import { PreviewView } from './preview-view.tsx';
import { columnOptions } from './slot-fields.tsx';

const WIDTHS = Array.from({ length: 11 }, (_, i) => ({
  value: String(i + 2),
  label: `${i + 2} of 12 columns`,
}));

interface TileEditorProps {
  id: string;
  draft: TileDraft;
  parameters: ResolvedFilters['parameters'];
  /** `undefined` closes the editor. */
  onChange: (draft: TileDraft | undefined) => void;
}

export function TileEditor({ id, draft, parameters, onChange }: TileEditorProps) {
  const { fields, origin } = draft;
  const { sql, summary, timeout } = fields;
  const change = (changes: Partial<TileFields>) => onChange({ ...draft, fields: patched(fields, changes) });
  const [input, isSettled] = useSettled({ sql, summary, timeout, chart: fields.chart, parameters });
  const hasSql = input.sql.trim() !== '';
  const query = useApi('dashboards/preview', input, {
    enabled: hasSql,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const preview = query.data?.status === 'not-built' ? undefined : query.data;
  const chart = fields.chart ?? preview?.chart;
  const columns = preview?.columns ?? [];
  const isStale = !isSettled || query.isFetching;
  const title = fields.title.trim() || 'Untitled';
  const answer =
    preview?.status === 'ready' && summary && cellOf(preview.result, preview.result.rows[0], summary);

  const write = useAction('dashboards/edit');
  const canSave = sql.trim() !== '' && (fields.chart !== undefined || (chart !== undefined && !isStale));
  const save = (from: TileDraft['origin']) => {
    if (!canSave || write.isPending) return;
    const tile = { ...fields, title, chart };
    const edit = from ? { type: 'replace' as const, ...from, tile } : { type: 'add' as const, tile };
    write.mutate(
      { id, edit },
      { onSuccess: () => void refresh('dashboards/list').then(() => onChange(undefined)) },
    );
  };

  return (
    <section className={styles.split} aria-label="Chart editor">
      <div className={styles.stage}>
        <figure className={`${tileStyles.tile} ${styles.preview}`} aria-label="Preview" aria-busy={isStale}>
          <figcaption>
            <h2>{title}</h2>
            {answer && <p className={tileStyles.summary}>{answer}</p>}
          </figcaption>
          <div className={tileStyles.body}>
            {hasSql ? (
              <QueryView query={query}>
                {(data) =>
                  data.status === 'not-built' ? (
                    <NotBuilt {...data} />
                  ) : (
                    <PreviewView preview={data} label={title} />
                  )
                }
              </QueryView>
            ) : (
              <EmptyState icon={ChartColumn} title="Start with a query">
                Write a SELECT below, and a chart that suits it appears here.
              </EmptyState>
            )}
          </div>
          {fields.description && <p className={tileStyles.description}>{fields.description}</p>}
        </figure>
        <p className={styles.caption}>
          <b>SQL</b>
          <span>
            Can use{' '}
            {Object.keys(parameters)
              .map((name) => `$${name}`)
              .join(', ')}
          </span>
        </p>
        <div className={styles.sql}>
          <CodeEditor
            path={`tiles/${id}/${origin?.index ?? 'new'}.sql`}
            language="sql"
            label="Tile SQL"
            value={sql}
            problems={query.error && isSettled ? [query.error.failure] : []}
            onChange={(text) => change({ sql: text })}
            onSave={() => save(origin)}
            onRun={() => void query.refetch()}
          />
        </div>
      </div>
      <div className={styles.panel}>
        <div className={styles.form}>
          <TextField
            label="Title"
            placeholder="Untitled"
            autoFocus
            value={fields.title}
            onChange={(text) => change({ title: text })}
          />
          {chart && (
            <ChartForm chart={chart} columns={columns} onChange={(next) => change({ chart: next })} />
          )}
          <div className={styles.pair}>
            <Select
              label="Width"
              value={String(fields.width ?? 6)}
              options={WIDTHS}
              onChange={(width) => change({ width: Number(width) })}
            />
            <NumberField
              label="Height in pixels"
              placeholder="Automatic"
              min={80}
              max={1200}
              step={20}
              value={fields.height}
              onChange={(height) => change({ height })}
            />
          </div>
          <Select
            label="Answer under the title"
            value={summary ?? ''}
            options={[{ value: '', label: 'None' }, ...columnOptions(columns, summary)]}
            onChange={(name) => change({ summary: name || undefined })}
          />
          <TextField
            label="Note under the chart"
            value={fields.description ?? ''}
            onChange={(text) => change({ description: text || undefined })}
          />
        </div>
        {write.error && (
          <div className={styles.faults}>
            <ProblemView problem={write.error.failure} announce />
            {write.error.failure.code === 'conflict' && (
              <Button onClick={() => save(undefined)}>Save as a new tile</Button>
            )}
          </div>
        )}
        <div className={styles.actions}>
          <Button onClick={() => onChange(undefined)}>Cancel</Button>
          <Button variant="primary" disabled={!canSave} busy={write.isPending} onClick={() => save(origin)}>
            Save tile
          </Button>
        </div>
      </div>
    </section>
  );
}
