import { useState } from 'react';
import { call } from '../../../api/client.ts';
import type { Pipeline } from '../../../api/types.ts';
import { Checkbox } from '../../../components/controls/checkbox.tsx';
import { Select } from '../../../components/controls/select.tsx';
import { TextField } from '../../../components/controls/text-field.tsx';
import { FormDialog } from '../../../components/overlays/form-dialog.tsx';
import { applyChange } from '../changes.ts';
import { directoryOf, kindOf, openPlace } from '../files.ts';
import { closeDialog } from '../shown-dialog.ts';
import { readList, readValue, showList, typeOf, VALUE_TYPES, type ValueType } from './typed-values.ts';
import { useManifest } from './use-manifest.ts';
import { asText, valueAt } from './yaml-fields.tsx';

export type Param = Pipeline['params'][number];

export function showDefault({ default: value }: Param): string {
  return Array.isArray(value) ? showList(value) : asText(value);
}

/** Edits the param, or creates one. */
export function ParamDialog({ pipeline, param }: { pipeline: string; param?: Param }) {
  const manifest = useManifest(pipeline);
  const [name, setName] = useState(param?.name ?? '');
  const [type, setType] = useState(typeOf([param?.default].flat()[0] ?? param?.options?.[0]));
  const [isList, setIsList] = useState(Array.isArray(param?.default));
  const [initial, setInitial] = useState(param ? showDefault(param) : '');
  const [options, setOptions] = useState(showList(param?.options ?? []));
  const [description, setDescription] = useState<string>();

  async function save() {
    const path = ['params', name.trim()];
    const unset = param?.default === '' ? '' : null;
    const value = isList ? readList(initial, type) : initial === '' ? unset : readValue(initial, type);
    const details = {
      options: options.trim() ? readList(options, type) : undefined,
      description: (description ?? param?.description) || undefined,
    };
    // A param written as a bare value stays one, unless it now has more to say.
    const isBare =
      valueAt(manifest.data?.content, [...path, 'default']) === undefined &&
      !details.options &&
      !details.description;
    const edits = [{ path, value: isBare ? value : { default: value, ...details } }];
    await applyChange({ kind: 'configure', pipeline, adds: param ? undefined : path, edits });
    const files = await call('files/list', { folder: directoryOf(pipeline) });
    openPlace({ file: files.find((file) => kindOf(file) === 'manifest') });
  }

  return (
    <FormDialog
      title={param ? `Edit ${param.name}` : 'New param'}
      description={`Models read it as var('${name.trim() || 'name'}'), and a run can override it.`}
      action={param ? 'Save param' : 'Create param'}
      onSubmit={save}
      onClose={closeDialog}
    >
      {!param && <TextField label="Name" required pattern="\s*[\w\-]+\s*" value={name} onChange={setName} />}
      <TextField
        label="Default"
        placeholder="None"
        hint={isList ? 'Separate the values with commas.' : undefined}
        value={initial}
        onChange={setInitial}
      />
      <Select
        label="Type"
        value={type}
        options={Object.entries(VALUE_TYPES).map(([value, label]) => ({ value: value as ValueType, label }))}
        onChange={setType}
      />
      <Checkbox label="A list of values" checked={isList} onChange={setIsList} />
      <TextField
        label="Allowed values"
        placeholder="Any"
        hint="Separate them with commas."
        value={options}
        onChange={setOptions}
      />
      <TextField
        label="Description"
        value={description ?? param?.description ?? ''}
        onChange={setDescription}
      />
    </FormDialog>
  );
}
