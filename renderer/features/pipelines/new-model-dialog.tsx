import { useState } from 'react';
import { useApi } from '../../api/client.ts';
import { navigate } from '../../app/route.ts';
import { Select } from '../../components/controls/select.tsx';
import { TextField } from '../../components/controls/text-field.tsx';
import { splitName } from '../../format/layer.ts';
import { ChangeDialog } from './change-dialog.tsx';
import { fileIn, isDbtProject, openPlace, pathsOf } from './files.ts';
import { useSteps } from './use-steps.ts';

interface NewModelDialogProps {
  open: boolean;
  onOpenChange: (open: boolean) => void;
  /** Plain SQL. The tables that it names become `ref` and `source` calls. */
  sql: string;
  /** The pipeline to offer first. By default, one whose table the SQL names. */
  pipeline?: string;
}

/** Creates a model and opens it. */
export function NewModelDialog({ open, onOpenChange, ...form }: NewModelDialogProps) {
  return open && <NewModelForm {...form} onClose={() => onOpenChange(false)} />;
}

function NewModelForm({
  sql,
  pipeline: offered,
  onClose,
}: Pick<NewModelDialogProps, 'sql' | 'pipeline'> & { onClose: () => void }) {
  const names = useApi('pipelines/list', {}).data?.pipelines.map(({ name }) => name);
  const read = useSteps().find((step) => sql.toLowerCase().includes(step.name));
  const [chosen, setChosen] = useState(offered);
  const [schema, setSchema] = useState('gold');
  const [typed, setTyped] = useState('');
  const pipeline = chosen ?? read?.pipeline ?? names?.[0] ?? 'main';
  const name = typed.trim();
  if (!names) return null;
  return (
    <ChangeDialog
      title="New model"
      description="A model is one SELECT, whose rows become a table."
      action="Create model"
      change={{ kind: 'create-model', pipeline, schema, name, sql }}
      onDone={() =>
        isDbtProject(pipeline)
          ? openPlace({ file: fileIn(pipeline, `${pathsOf(pipeline).models[0]}/${schema}/${name}.sql`) })
          : navigate('pipelines', pipeline, `${schema}.${name}`)
      }
      onClose={onClose}
    >
      <TextField label="Name" required value={typed} onChange={setTyped} />
      <SchemaField value={schema} onChange={setSchema} />
      {names.length > 0 ? (
        <Select
          label="Pipeline"
          value={pipeline}
          options={names.map((value) => ({ value, label: value }))}
          onChange={setChosen}
        />
      ) : (
        <TextField
          label="Pipeline"
          hint="It is created too."
          required
          value={pipeline}
          onChange={setChosen}
        />
      )}
    </ChangeDialog>
  );
}

const PURPOSES: Record<string, string | undefined> = {
  staging: 'Work on the way to silver or gold.',
  silver: 'Cleaned and typed.',
  gold: 'Ready to chart.',
};

export function SchemaField({ value, onChange }: { value: string; onChange: (schema: string) => void }) {
  const used = useSteps().flatMap(({ kind, name }) => (kind === 'model' ? splitName(name).schema : []));
  const schemas = [...new Set([...Object.keys(PURPOSES), ...used, value])];
  return (
    <Select
      label="Schema"
      hint={PURPOSES[value]}
      value={value}
      options={schemas.map((schema) => ({ value: schema, label: schema }))}
      onChange={onChange}
    />
  );
}
