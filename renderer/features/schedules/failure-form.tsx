import { useState } from 'react';
import { FormDialog } from '../../components/overlays/form-dialog.tsx';
import { applyChange } from '../pipelines/changes.ts';
import { readValue } from '../pipelines/forms/typed-values.ts';
import { useManifest } from '../pipelines/forms/use-manifest.ts';
import { asText, editsOf, YamlFields, type Typed, type YamlField } from '../pipelines/forms/yaml-fields.tsx';

const FIELDS: YamlField[] = [
  {
    path: ['retries', 'count'],
    label: 'Retries',
    placeholder: 'None',
    hint: 'For each step of a scheduled run or backfill. A failed test or wrong SQL is not tried again.',
    codec: { show: asText, read: (text) => readValue(text, 'number') },
  },
  {
    path: ['retries', 'delay'],
    label: 'Delay before a retry',
    placeholder: '1m',
    hint: 'Such as 90s, 5m or 1h.',
  },
  { path: ['step_timeout'], label: 'Time limit for a step', placeholder: 'None' },
  {
    path: ['on_failure', 'webhook'],
    label: 'Failure webhook',
    placeholder: 'None',
    hint: 'The name of the secret or environment variable that holds its URL.',
    codec: {
      show: (value) => /^\{\{ *env_var\('(\w+)'\) *\}\}$/.exec(asText(value))?.[1] ?? asText(value),
      read(text) {
        if (/^\w+$/.test(text.trim())) return `{{ env_var('${text.trim()}') }}`;
        if (text.includes('env_var(')) return text;
        throw new Error('A webhook’s URL is a secret. Keep it in Settings, and give its name here.');
      },
    },
  },
];

export function FailureForm({ pipeline, onClose }: { pipeline: string; onClose: () => void }) {
  const manifest = useManifest(pipeline);
  const [typed, setTyped] = useState<Typed>({});
  async function save() {
    // A delay means nothing without a count.
    const cleared = typed.Retries === '' ? [{ path: ['retries'], value: undefined }] : [];
    await applyChange({ kind: 'configure', pipeline, edits: [...editsOf(FIELDS, [], typed), ...cleared] });
  }
  return (
    <FormDialog title="Retries and limits" action="Save" onSubmit={save} onClose={onClose}>
      <YamlFields fields={FIELDS} content={manifest.data?.content} typed={typed} onChange={setTyped} />
    </FormDialog>
  );
}
