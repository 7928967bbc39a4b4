import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import type { Input } from '../../../../electron/api/contract.ts';
import { failureOf, useApi } from '../../../api/client.ts';
import { Button } from '../../../components/controls/button.tsx';
import { Checkbox } from '../../../components/controls/checkbox.tsx';
import { Select } from '../../../components/controls/select.tsx';
import { TextField } from '../../../components/controls/text-field.tsx';
import { ProblemView } from '../../../components/feedback/problem-view.tsx';
import { Section } from '../../../components/layout/section.tsx';
import { Dialog } from '../../../components/overlays/dialog.tsx';
import type { Engine } from '../engines.ts';
import { requestRun } from '../run-actions.ts';
import { EngineField } from './engine-field.tsx';
import { ParamField } from './param-field.tsx';
import styles from './run-dialog.module.css';

interface RunDialogProps {
  open: boolean;
  onOpenChange: (open: boolean) => void;
  request: Pick<Input<'runs/start'>, 'pipeline' | 'select'>;
  /** Asks for a range of dates instead of one. */
  backfill?: boolean;
}

/** Starts a run with a selection, params, a date, an engine or a full refresh. */
export function RunDialog({ open, onOpenChange, ...form }: RunDialogProps) {
  return open && <RunForm {...form} onClose={() => onOpenChange(false)} />;
}

function RunForm({
  request,
  backfill,
  onClose,
}: Pick<RunDialogProps, 'request' | 'backfill'> & { onClose: () => void }) {
  const pipelines = useApi('pipelines/list', {}).data?.pipelines ?? [];
  const [chosen, setChosen] = useState(request.pipeline);
  const [select, setSelect] = useState(request.select?.join(' ') ?? '');
  const [date, setDate] = useState('');
  const [to, setTo] = useState('');
  const [engine, setEngine] = useState<Engine>();
  const [fullRefresh, setFullRefresh] = useState(false);
  const [allowHistoryLoss, setAllowHistoryLoss] = useState(false);
  const [values, setValues] = useState<Record<string, string | undefined>>({});
  const start = useMutation({ mutationFn: requestRun, onSuccess: onClose });
  const pipeline = pipelines.length === 1 ? pipelines[0] : pipelines.find(({ name }) => name === chosen);
  const params = pipeline?.params ?? [];

  const submit = () =>
    start.mutate({
      pipeline: pipeline?.name ?? chosen,
      select: select.trim() ? [select.trim()] : undefined,
      params: Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)),
      ...(backfill ? { from: date, to } : { date: date || undefined }),
      engine,
      fullRefresh,
      allowHistoryLoss,
    });

  return (
    <Dialog
      title={backfill ? 'Backfill' : 'Run with options'}
      description={
        backfill
          ? 'One run for each date, oldest first, until one fails or is cancelled. Models read it as run_date.'
          : 'These choices hold for this run only.'
      }
      size="lg"
      onClose={onClose}
      onSubmit={submit}
      actions={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={start.isPending}>
            {backfill ? 'Start backfill' : 'Run'}
          </Button>
        </>
      }
    >
      {start.error && <ProblemView problem={failureOf(start.error)} announce />}
      {(allowHistoryLoss || (start.error && failureOf(start.error).code === 'unconfirmed')) && (
        <Checkbox
          label="Rebuild anyway, and lose that history"
          checked={allowHistoryLoss}
          onChange={setAllowHistoryLoss}
        />
      )}
      <div className={styles.fields}>
        <Select
          label="Pipeline"
          value={pipeline?.name ?? ''}
          options={[
            ...(pipelines.length === 1 ? [] : [{ value: '', label: 'All pipelines' }]),
            ...pipelines.map(({ name }) => ({ value: name, label: name })),
          ]}
          onChange={(name) => {
            setChosen(name || undefined);
            setValues({});
          }}
        />
        {backfill ? (
          <div className={styles.fields}>
            <TextField label="From" type="date" required value={date} onChange={setDate} />
            <TextField label="To" type="date" required min={date} value={to} onChange={setTo} />
          </div>
        ) : (
          <TextField label="Run date" type="date" value={date} onChange={setDate} />
        )}
      </div>
      <TextField
        label="Tables"
        placeholder="All"
        hint="Names or layers, separated by spaces. +name adds what it reads, and name+ what reads it."
        value={select}
        onChange={setSelect}
      />
      <EngineField value={engine} onChange={setEngine} />
      <Checkbox
        label="Full refresh: rebuild the models from their inputs"
        checked={fullRefresh}
        onChange={setFullRefresh}
      />
      {params.length > 0 && (
        <Section title="Params">
          <div className={styles.fields}>
            {params.map((param) => (
              <ParamField
                key={param.name}
                param={param}
                value={values[param.name]}
                onChange={(value) => setValues({ ...values, [param.name]: value })}
              />
            ))}
          </div>
        </Section>
      )}
    </Dialog>
  );
}
