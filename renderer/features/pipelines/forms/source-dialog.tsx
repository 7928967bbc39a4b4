import { useState } from 'react';
import { navigate } from '../../../app/route.ts';
import { QueryView } from '../../../components/query-view.tsx';
import { Segmented } from '../../../components/segmented.tsx';
import { TextField } from '../../../components/text-field.tsx';
import { ChangeDialog } from '../change-dialog.tsx';
import { closeDialog } from '../shown-dialog.ts';
import { SOURCE_FIELDS, SOURCE_KINDS } from './source-kinds.ts';
import { useManifest } from './use-manifest.ts';
import { editsOf, type Typed, valueAt, YamlFields } from './yaml-fields.tsx';

/** Edits the source of this name, which comes without `bronze.`, or creates one. */
export function SourceDialog({ pipeline, source }: { pipeline: string; source?: string }) {
  const manifest = useManifest(pipeline);
  const [name, setName] = useState('');
  const [chosen, setChosen] = useState<string>();
  const [typed, setTyped] = useState<Typed>({});

  const sources = valueAt(manifest.data?.content, ['sources']);
  const key = Object.keys(sources ?? {}).find((each) => each.normalize('NFC').toLowerCase() === source);
  const base = ['sources', key ?? source ?? name.trim()];
  const content = key && valueAt(sources, [key]);
  const kind =
    SOURCE_KINDS.find((each) => each.key === chosen || valueAt(content, [each.key]) !== undefined) ??
    SOURCE_KINDS[0];
  const fields = [...SOURCE_FIELDS, ...kind.fields(pipeline)];
  const edits = editsOf(fields, base, typed);

  return (
    <ChangeDialog
      title={source ? `Edit bronze.${source}` : 'New source'}
      description={
        source ? 'Rows that are already loaded stay as they are.' : 'A source loads rows into a bronze table.'
      }
      action={source ? 'Save source' : 'Create source'}
      change={
        source
          ? { kind: 'configure', pipeline, edits }
          : { kind: 'configure', pipeline, adds: base, edits: [{ path: base, value: {} }, ...edits] }
      }
      onDone={() => navigate('pipelines', pipeline, `bronze.${source ?? name.trim()}`)}
      onClose={closeDialog}
    >
      {!source && <TextField label="Name" required value={name} onChange={setName} />}
      {!source && SOURCE_KINDS.length > 1 && (
        <Segmented
          label="Kind"
          value={kind.key}
          options={SOURCE_KINDS.map((each) => ({ value: each.key, label: each.label }))}
          onChange={setChosen}
        />
      )}
      <QueryView query={manifest}>
        {() => <YamlFields fields={fields} content={content} typed={typed} onChange={setTyped} />}
      </QueryView>
    </ChangeDialog>
  );
}
