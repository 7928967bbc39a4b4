import { useQuery } from '@tanstack/react-query';
import { Plug } from 'lucide-react';
import { useState } from 'react';
import type { Output } from '../../../electron/api/contract.ts';
import { call, failureOf, refresh, useAction } from '../../api/client.ts';
import { Button } from '../../components/controls/button.tsx';
import { Checkbox } from '../../components/controls/checkbox.tsx';
import { Segmented } from '../../components/controls/segmented.tsx';
import { TextField } from '../../components/controls/text-field.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { StatusIcon } from '../../components/feedback/status-icon.tsx';
import { toast } from '../../components/overlays/toast.tsx';
import test from './connection-test.module.css';
import styles from './settings-screen.module.css';
import { draftOf, LAYERS, secretNames, settingsOf, type StorageDraft } from './storage-draft.ts';

const PLACES = [
  { value: 'local', label: 'This computer' },
  { value: 's3', label: 'S3' },
] as const;

const SIGN_INS = [
  { value: 'standard', label: 'Standard AWS' },
  { value: 'profile', label: 'Profile' },
  { value: 'keys', label: 'Access keys' },
] as const;

const OUTCOMES = {
  conditional: 'can be read and written, safely by several writers.',
  'single-writer': 'can be read and written, by one process at a time: it ignores If-None-Match.',
  'read-only': 'can be read. Running pipelines also takes s3:PutObject and s3:DeleteObject.',
};

export function StorageForm({ storage, target }: Output<'storage/settings'>) {
  const [typed, setTyped] = useState<Partial<StorageDraft>>({});
  const saved = draftOf(storage);
  const draft = { ...saved, ...typed };
  const settings = settingsOf(draft);
  const changed = JSON.stringify(settings) !== JSON.stringify(settingsOf(saved));
  const save = useAction('storage/save');
  const trial = useQuery({
    queryKey: ['storage/test', settings],
    queryFn: ({ signal }) => call('storage/test', settings, signal),
    enabled: false,
    gcTime: 0,
  });

  function change(changes: Partial<StorageDraft>) {
    save.reset();
    setTyped({ ...typed, ...changes });
  }

  async function onSaved() {
    await refresh('storage/settings', 'settings/storage', 'tables/list', 'secrets/list');
    setTyped({});
    toast('The storage is saved');
  }

  return (
    <form
      className={styles.storage}
      onSubmit={(event) => {
        event.preventDefault();
        save.mutate(settings, { onSuccess: () => void onSaved() });
      }}
    >
      <div>
        <Segmented
          label="Keep tables in"
          value={draft.place}
          options={PLACES}
          onChange={(place) => change({ place })}
        />
      </div>
      {draft.place === 's3' && <S3Fields draft={draft} change={change} />}
      {(draft.place === 's3' || changed) && (
        <div className={test.answer}>
          {draft.place === 's3' && (
            <Button
              icon={Plug}
              aria-label="Test the storage"
              busy={trial.isFetching}
              disabled={!settings.location && !settings.layers}
              onClick={() => void trial.refetch()}
            >
              Test
            </Button>
          )}
          <Button type="submit" aria-label="Save the storage" busy={save.isPending} disabled={!changed}>
            Save
          </Button>
          <span className={styles.note}>
            {target && `For the target ${target}. `}Saving moves no tables: a run builds them in the new
            place.
          </span>
        </div>
      )}
      {save.error && <ProblemView problem={save.error.failure} announce />}
      {!trial.isFetching && trial.error && <ProblemView problem={failureOf(trial.error)} announce />}
      {!trial.isFetching &&
        !trial.error &&
        trial.data?.map((check) =>
          check.outcome === 'failed' ? (
            <ProblemView key={check.address} problem={check.failure} announce />
          ) : (
            <p key={check.address} role="status" className={test.answer}>
              <StatusIcon status="pass" />
              {check.address} {OUTCOMES[check.outcome]}
            </p>
          ),
        )}
    </form>
  );
}

function S3Fields({
  draft,
  change,
}: {
  draft: StorageDraft;
  change: (changes: Partial<StorageDraft>) => void;
}) {
  const field = (key: 'location' | 'endpoint' | 'region' | 'profile' | 'cache_size') => ({
    value: draft[key] ?? '',
    spellCheck: false,
    onChange: (value: string) => change({ [key]: value }),
  });
  return (
    <>
      <TextField label="Address" placeholder="s3://bucket/prefix" {...field('location')} />
      <div className={styles.thirds}>
        {[...new Set([...LAYERS, ...Object.keys(draft.layers ?? {})])].map((layer) => (
          <TextField
            key={layer}
            label={`Address of ${layer}`}
            placeholder="With the rest"
            spellCheck={false}
            value={draft.layers?.[layer] ?? ''}
            onChange={(address) => change({ layers: { ...draft.layers, [layer]: address } })}
          />
        ))}
      </div>
      <div className={styles.thirds}>
        <TextField label="Endpoint" placeholder="AWS" {...field('endpoint')} />
        <TextField label="Region" placeholder="Automatic" {...field('region')} />
        <TextField label="Cache size" placeholder="10GB" {...field('cache_size')} />
      </div>
      <div>
        <Segmented
          label="Credentials"
          value={draft.signIn}
          options={SIGN_INS}
          onChange={(signIn) => change({ signIn })}
        />
      </div>
      {draft.signIn === 'standard' && (
        <p className={styles.note}>
          Credentials come from the AWS variables, the default profile, single sign-on or a role.
        </p>
      )}
      {draft.signIn === 'profile' && <TextField label="Profile name" {...field('profile')} />}
      {draft.signIn === 'keys' && (
        <p className={styles.note}>
          Set {secretNames(draft).join(' and ')} under Secrets, or in the environment.
        </p>
      )}
      <Checkbox
        label="Only one process ever writes (for a store that ignores If-None-Match)"
        checked={draft.single_writer ?? false}
        onChange={(single_writer) => change({ single_writer })}
      />
    </>
  );
}
