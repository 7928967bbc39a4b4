import { useState } from 'react';
import { navigate } from '../../../app/route.ts';
import { Checkbox } from '../../../components/controls/checkbox.tsx';
import { Segmented } from '../../../components/controls/segmented.tsx';
import { TextField } from '../../../components/controls/text-field.tsx';
import { QueryView } from '../../../components/feedback/query-view.tsx';
import text from '../../../styles/text.module.css';
import { ConnectionTest } from '../../settings/connection-test.tsx';
import { ChangeDialog } from '../change-dialog.tsx';
import { useDrafts } from '../drafts.ts';
import { closeDialog } from '../shown-dialog.ts';
import {
  inputEdits,
  inputsOf,
  kindOfSource,
  SOURCE_FIELDS,
  SOURCE_KINDS,
  type SourceKind,
} from './source-kinds.ts';
import { useManifest } from './use-manifest.ts';
import { editsOf, type Typed, valueAt, YamlFields } from './yaml-fields.tsx';

const KIND_OPTIONS = (Object.keys(SOURCE_KINDS) as SourceKind[]).map((kind) => ({
  value: kind,
  label: kind,
}));

/** Edits the source of this name, which comes without `bronze.`, or creates one. */
export function SourceDialog({ pipeline, source }: { pipeline: string; source?: string }) {
  const manifest = useManifest(pipeline);
  const [name, setName] = useState('');
  const [chosen, setChosen] = useState<SourceKind>();
  const [topicChosen, setTopicChosen] = useState<boolean>();
  const [typed, setTyped] = useState<Typed>({});

  const sources = valueAt(manifest.data?.content, ['sources']);
  const key = Object.keys(sources ?? {}).find((each) => each.normalize('NFC').toLowerCase() === source);
  const base = ['sources', key ?? source ?? name.trim()];
  const content = key && valueAt(sources, [key]);
  const kind = chosen ?? kindOfSource(content);
  const addsTopic = topicChosen ?? Boolean(valueAt(content, ['kafka']));
  const inputs = inputsOf(kind, addsTopic);
  const fields = [...SOURCE_FIELDS, ...inputs.flatMap((input) => input.fields(pipeline, content, typed))];
  const editsAt = (path: string[]) => [...inputEdits(inputs, path, content), ...editsOf(fields, path, typed)];
  const edits = editsAt(base);
  const tested = base[1] || 'untitled';
  const drafts = useDrafts((state) => state.drafts);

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
      <div>
        <Segmented label="Reads" value={kind} options={KIND_OPTIONS} onChange={setChosen} />
      </div>
      {kind !== 'Kafka' && (
        <Checkbox label="Also read a Kafka topic" checked={addsTopic} onChange={setTopicChosen} />
      )}
      <QueryView query={manifest}>
        {() => <YamlFields fields={fields} content={content} typed={typed} onChange={setTyped} />}
      </QueryView>
      {inputs.map(
        ({ key: service }) =>
          service !== 'files' && (
            <ConnectionTest
              key={service}
              input={{
                pipeline,
                source: `bronze.${tested}`,
                kind: service,
                edits: editsAt(['sources', tested]),
                drafts: Object.fromEntries(Object.entries(drafts).map(([file, draft]) => [file, draft.text])),
              }}
            >
              <p className={text.muted}>
                {service === 'http' ? 'Makes the first request once' : 'Looks up the topic'}, and loads
                nothing.
              </p>
            </ConnectionTest>
          ),
      )}
    </ChangeDialog>
  );
}
