import { useState } from 'react';
import type { Output } from '../../../electron/api/contract.ts';
import { refresh, useAction, useApi } from '../../api/client.ts';
import { Button } from '../../components/controls/button.tsx';
import { TextField } from '../../components/controls/text-field.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { QueryView } from '../../components/feedback/query-view.tsx';
import { toast } from '../../components/overlays/toast.tsx';
import { formatCount } from '../../format/quantity.ts';
import { useRuns } from '../runs/live-runs.ts';
import { Setting } from './setting.tsx';
import styles from './settings-screen.module.css';

type Draft = Record<'memory' | 'threads' | 'parallel_steps', string>;

export function LimitsSetting() {
  return (
    <Setting
      name="Memory and threads"
      description="Kept in tarn.yml. Work that outgrows the memory spills to disk."
    >
      <QueryView query={useApi('settings/limits', {})}>{(saved) => <LimitsForm {...saved} />}</QueryView>
    </Setting>
  );
}

function LimitsForm({ limits, inEffect }: Output<'settings/limits'>) {
  // Only what was typed is held here, so the other fields follow an edit made outside.
  const [typed, setTyped] = useState<Partial<Draft>>({});
  const save = useAction('settings/set-limits');
  const running = useRuns().runs.some(({ status }) => status === 'running');
  const text = (key: keyof Draft) => typed[key] ?? String(limits[key] ?? '');
  const count = (key: keyof Draft) => (text(key) === '' ? undefined : Number(text(key)));
  const field = (key: keyof Draft) => ({
    value: text(key),
    placeholder: 'Automatic',
    onChange: (value: string) => setTyped({ ...typed, [key]: value }),
  });

  async function onSuccess() {
    await refresh('settings/limits');
    setTyped({});
    toast(running ? 'Saved. The limits apply once the run ends' : 'The limits are saved');
  }

  return (
    <form
      className={styles.controls}
      onSubmit={(event) => {
        event.preventDefault();
        const memory = text('memory').trim() || undefined;
        save.mutate(
          { memory, threads: count('threads'), parallel_steps: count('parallel_steps') },
          { onSuccess: () => void onSuccess() },
        );
      }}
    >
      <div className={styles.fields}>
        <TextField label="Memory" {...field('memory')} />
        <TextField label="Threads" type="number" min={1} max={1024} {...field('threads')} />
        <TextField label="Steps at once" type="number" min={1} max={16} {...field('parallel_steps')} />
        <Button type="submit" busy={save.isPending}>
          Save
        </Button>
      </div>
      {save.error && <ProblemView problem={save.error.failure} announce />}
      {inEffect && (
        <p className={styles.note}>
          In effect: {inEffect.memory} and {formatCount(inEffect.threads, 'thread')}. Write memory as 4GB or
          512MB.
        </p>
      )}
    </form>
  );
}
