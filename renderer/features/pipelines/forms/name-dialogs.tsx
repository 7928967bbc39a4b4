import { useState } from 'react';
import type { OutlineNode } from '../../../../electron/api/handlers/pipelines.ts';
import { navigate, redirect } from '../../../app/route.ts';
import { TextField } from '../../../components/controls/text-field.tsx';
import { splitName } from '../../../format/layer.ts';
import { ChangeDialog } from '../change-dialog.tsx';
import type { Change } from '../changes.ts';
import { SchemaField } from '../new-model-dialog.tsx';
import { closeDialog } from '../shown-dialog.ts';

/** Renames the pipeline, or without one, creates one. */
export function PipelineNameDialog({ pipeline }: { pipeline?: string }) {
  const [typed, setTyped] = useState(pipeline ?? '');
  const name = typed.trim();
  return (
    <ChangeDialog
      title={pipeline ? `Rename ${pipeline}` : 'New pipeline'}
      description={!pipeline && 'A pipeline is a folder of sources, models and tests that run together.'}
      action={pipeline ? 'Rename' : 'Create pipeline'}
      change={pipeline ? { kind: 'rename-pipeline', pipeline, name } : { kind: 'create-pipeline', name }}
      onDone={() => navigate('pipelines', name)}
      onClose={closeDialog}
    >
      <TextField label="Name" required value={typed} onChange={setTyped} />
    </ChangeDialog>
  );
}

export function RenameNodeDialog({ node: { name: table, kind, pipeline } }: { node: OutlineNode }) {
  const [schema, setSchema] = useState(splitName(table).schema);
  const [typed, setTyped] = useState(splitName(table).table);
  const name = typed.trim();
  return (
    <ChangeDialog
      title={`Rename ${table}`}
      action="Rename"
      change={
        kind === 'source'
          ? { kind: 'rename-source', table, name }
          : { kind: 'rename-model', table, schema, name }
      }
      onDone={() => redirect('pipelines', pipeline, `${schema}.${name}`)}
      onClose={closeDialog}
    >
      <TextField label="Name" required value={typed} onChange={setTyped} />
      {kind !== 'source' && <SchemaField value={schema} onChange={setSchema} />}
    </ChangeDialog>
  );
}

interface DeleteDialogProps {
  noun: string;
  name: string;
  change: Change;
  /** The route, under Pipelines, to show afterwards. */
  thenShow?: string[];
}

export function DeleteDialog({ noun, name, change, thenShow }: DeleteDialogProps) {
  return (
    <ChangeDialog
      title={`Delete ${name}?`}
      description={`The ${noun} is removed from the workspace's files. This cannot be undone.`}
      action={`Delete ${noun}`}
      danger
      change={change}
      onDone={() => thenShow && redirect('pipelines', ...thenShow)}
      onClose={closeDialog}
    />
  );
}
