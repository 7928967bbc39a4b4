import { useState } from 'react';
import { call } from '../../../api/client.ts';
import { redirect } from '../../../app/route.ts';
import { TextField } from '../../../components/controls/text-field.tsx';
import { FormDialog } from '../../../components/overlays/form-dialog.tsx';
import { refreshPipelines } from '../changes.ts';
import { saveDrafts, setDraft } from '../drafts.ts';
import {
  baseName,
  fileIn,
  type FileKind,
  kindOf,
  openPlace,
  pathInPipeline,
  pathsOf,
  pipelineOf,
} from '../files.ts';
import { closeDialog } from '../shown-dialog.ts';
import { useOutline } from '../use-steps.ts';

const NEW_FILES = {
  test: {
    noun: 'SQL test',
    purpose: 'A SELECT of the rows that are wrong. If it finds any, the table is not published.',
    folder: 'tests',
    extension: '.sql',
    text: (_: string, table: string) =>
      `-- Selects the rows that are wrong.\nselect *\nfrom {{ ref('${table}') }}\nwhere false\n`,
  },
  seed: {
    noun: 'seed',
    purpose: 'A small CSV file that is kept with the pipeline, and that models read with ref().',
    folder: 'seeds',
    extension: '.csv',
    text: () => 'code,label\n',
  },
  snapshot: {
    noun: 'snapshot',
    purpose: 'Keeps every state of a table’s rows, with the times between which each held.',
    folder: 'snapshots',
    extension: '.sql',
    text: (name: string, table: string) =>
      `{% snapshot ${name.replace(/\W/g, '_')} %}\n{{ config(unique_key='id', strategy='check', check_cols='all') }}\n\nselect *\nfrom {{ ref('${table}') }}\n{% endsnapshot %}\n`,
  },
  macro: {
    noun: 'macro',
    purpose: "A piece of SQL that the pipeline's models and tests can call.",
    folder: 'macros',
    extension: '.sql',
    text: (name: string) =>
      `{% macro ${name.replace(/\W/g, '_')}(column) %}\n  {{ column }}\n{% endmacro %}\n`,
  },
  yaml: {
    noun: 'descriptions file',
    purpose: 'YAML that describes models and their columns, and lists their tests.',
    folder: 'models',
    extension: '.yml',
    text: () => 'version: 2\n\nmodels:\n',
  },
} as const;

interface NewFileDialogProps {
  pipeline: string;
  kind: keyof typeof NEW_FILES;
  /** The table that a new test starts by reading. */
  table?: string;
}

export function NewFileDialog({ pipeline, kind, table }: NewFileDialogProps) {
  const { noun, purpose, folder, extension, text } = NEW_FILES[kind];
  const last = useOutline().data?.nodes.findLast((node) => node.pipeline === pipeline);
  const [typed, setTyped] = useState('');
  const name = typed.trim().replace(/\.(sql|csv|ya?ml)$/i, '');
  const file = fileIn(pipeline, `${pathsOf(pipeline)[folder][0]}/${name}${extension}`);
  async function create() {
    await call('files/write', { file, text: text(name, table ?? last?.name ?? ''), expectedHash: null });
    await refreshPipelines();
    openPlace({ file });
  }
  return (
    <FormDialog
      title={`New ${noun}`}
      description={purpose}
      action={`Create ${noun}`}
      onSubmit={create}
      onClose={closeDialog}
    >
      <TextField
        label="Name"
        hint={name && pathInPipeline(file)}
        required
        value={typed}
        onChange={setTyped}
      />
    </FormDialog>
  );
}

export function RenameFileDialog({ file }: { file: string }) {
  const [path, setPath] = useState(pathInPipeline(file));
  const to = fileIn(pipelineOf(file), path.trim());
  async function rename() {
    await saveDrafts((unsaved) => unsaved === file);
    await call('files/rename', { file, to });
    openPlace({ file: to });
  }
  return (
    <FormDialog title={`Rename ${baseName(file)}`} action="Rename" onSubmit={rename} onClose={closeDialog}>
      <TextField label="Path in the pipeline" required value={path} onChange={setPath} />
    </FormDialog>
  );
}

const CONSEQUENCES: Partial<Record<FileKind, string>> = {
  macro: 'Models and tests that call its macros will stop compiling.',
  test: 'Tables will be published without this check.',
  yaml: 'All that it declares goes with it.',
};

export function DeleteFileDialog({ file }: { file: string }) {
  async function remove() {
    await call('files/delete', { file });
    setDraft(file, null);
    redirect('pipelines', pipelineOf(file));
  }
  return (
    <FormDialog
      title={`Delete ${baseName(file)}?`}
      description={`${CONSEQUENCES[kindOf(file)] ?? ''} This cannot be undone.`}
      action="Delete file"
      danger
      onSubmit={remove}
      onClose={closeDialog}
    />
  );
}
