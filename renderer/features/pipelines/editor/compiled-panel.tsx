import { keepPreviousData } from '@tanstack/react-query';
import { useState } from 'react';
import { useApi } from '../../../api/client.ts';
import { Segmented } from '../../../components/controls/segmented.tsx';
import { CodeEditor } from '../../../components/editor/code-editor.tsx';
import { QueryView } from '../../../components/feedback/query-view.tsx';
import { ENGINE_OPTIONS, involvesSpark, useCluster, type Engine } from '../../runs/engines.ts';
import styles from './editor.module.css';

export interface Drafted {
  file: string;
  drafts: Record<string, string>;
}

const BUILDS = [
  { value: 'full', label: 'First build' },
  { value: 'incremental', label: 'Later runs' },
] as const;

export function useCompiled(drafted: Drafted, engine?: Engine) {
  return useApi(
    'pipelines/compile',
    { ...drafted, engine },
    { placeholderData: keepPreviousData, gcTime: 0 },
  );
}

export function CompiledPanel({ drafted }: { drafted: Drafted }) {
  const [build, setBuild] = useState<'full' | 'incremental'>('full');
  const [engine, setEngine] = useState<Engine>();
  const hasCluster = 'address' in (useCluster() ?? {});
  const query = useCompiled(drafted, engine);
  const compiled = query.data;
  const offersEngines = hasCluster || engine !== undefined || (compiled && involvesSpark(compiled));
  return (
    <div className={styles.column}>
      {(offersEngines || compiled?.incremental !== undefined) && (
        <div className={styles.bar}>
          {compiled?.incremental !== undefined && (
            <Segmented label="Kind of run" value={build} options={BUILDS} onChange={setBuild} />
          )}
          {offersEngines && (
            <Segmented
              label="Engine"
              value={engine ?? compiled?.engine ?? 'duckdb'}
              options={ENGINE_OPTIONS}
              onChange={setEngine}
            />
          )}
          {compiled?.engine === 'duckdb' &&
            (compiled.staysLocal || engine === 'spark') &&
            !query.isPlaceholderData && (
              <span className={styles.aside}>
                This is DuckDB’s SQL, because {compiled.staysLocal ?? 'no Spark step runs it'}.
              </span>
            )}
        </div>
      )}
      <QueryView query={query}>
        {({ sql, incremental }) => (
          <CodeEditor
            path={`compiled/${drafted.file}`}
            language="sql"
            label="Compiled SQL"
            value={build === 'full' ? sql : (incremental ?? sql)}
            readOnly
          />
        )}
      </QueryView>
    </div>
  );
}
