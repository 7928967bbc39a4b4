import { useApi } from '../../api/client.ts';
import { Select } from '../../components/controls/select.tsx';
import { TextField } from '../../components/controls/text-field.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { splitName } from '../../format/layer.ts';
import styles from './import.module.css';

/** An existing `source`, or the `name` and `pipeline` of a new one. Names come without `bronze.`. */
export interface Target {
  source?: string;
  name?: string;
  pipeline?: string;
}

const DEFAULT_PIPELINE = 'imports';

interface DestinationFieldsProps {
  target: Target;
  name: string;
  /** Whether a source has that name already. */
  isTaken: boolean;
  onChange: (target: Target) => void;
}

export function DestinationFields({ target, name, isTaken, onChange }: DestinationFieldsProps) {
  const pipelines = useApi('pipelines/list', {}).data?.pipelines ?? [];
  const sources = pipelines.flatMap(({ steps }) => steps.filter(({ kind }) => kind === 'source'));
  const others = pipelines.filter((pipeline) => !pipeline.dbtPaths && pipeline.name !== DEFAULT_PIPELINE);
  return (
    <div className={styles.destination}>
      <div className={styles.wide}>
        <Select
          label="Into"
          value={target.source ?? ''}
          options={[
            { value: '', label: 'A new table' },
            ...sources.map((source) => ({ value: splitName(source.name).table, label: source.name })),
          ]}
          onChange={(source) => onChange({ ...target, source: source || undefined })}
        />
      </div>
      {!target.source && (
        <>
          <TextField
            label="Table name"
            value={name}
            onChange={(text) => onChange({ ...target, name: text })}
          />
          <Select
            label="Pipeline"
            value={target.pipeline ?? ''}
            options={[
              { value: '', label: DEFAULT_PIPELINE },
              ...others.map((pipeline) => ({ value: pipeline.name, label: pipeline.name })),
            ]}
            onChange={(pipeline) => onChange({ ...target, pipeline: pipeline || undefined })}
          />
          {isTaken && (
            <div className={styles.wide}>
              <ProblemView
                tone="warning"
                problem={{
                  message: `bronze.${name} exists, so these rows would join it.`,
                  hint: 'For a new table, change the name.',
                }}
              />
            </div>
          )}
        </>
      )}
    </div>
  );
}
