import { keepPreviousData } from '@tanstack/react-query';
import { useId, useState } from 'react';
import { call, failureOf, refresh, useApi } from '../../api/client.ts';
import type { Pipeline } from '../../api/types.ts';
import { Checkbox } from '../../components/controls/checkbox.tsx';
import { Select } from '../../components/controls/select.tsx';
import { TextField } from '../../components/controls/text-field.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { Section } from '../../components/layout/section.tsx';
import { FormDialog } from '../../components/overlays/form-dialog.tsx';
import { readValue, typeOf } from '../pipelines/forms/typed-values.ts';
import { valueAt } from '../pipelines/forms/yaml-fields.tsx';
import { EngineField } from '../runs/start/engine-field.tsx';
import { ParamField } from '../runs/start/param-field.tsx';
import styles from './schedules.module.css';
import { formatSlot, useSchedules, type Schedule } from './use-schedules.ts';
import { writeSchedule } from './write-schedule.ts';

const MISSED_RULES = [
  { value: 'run_once', label: 'Run once, for the latest' },
  { value: 'skip', label: 'Skip them' },
  { value: 'run_all', label: 'Run each, oldest first' },
] as const;

interface ScheduleFormProps {
  pipeline: Pipeline;
  /** Absent for a new one. */
  schedule?: Schedule;
  onClose: () => void;
}

export function ScheduleForm({
  pipeline: { name: pipeline, params: declared },
  schedule,
  onClose,
}: ScheduleFormProps) {
  const others = useSchedules().data?.schedules.filter((each) => each.pipeline === pipeline) ?? [];
  const storedTables = schedule?.select?.join(' ') ?? '';
  const [typedName, setName] = useState(schedule?.name ?? '');
  const [cron, setCron] = useState(schedule?.cron ?? '0 6 * * *');
  const [timezone, setTimezone] = useState(
    schedule?.timezone ?? new Intl.DateTimeFormat().resolvedOptions().timeZone,
  );
  const [tables, setTables] = useState(storedTables);
  const [missed, setMissed] = useState(schedule?.missed ?? 'run_once');
  const [engine, setEngine] = useState(schedule?.engine);
  const [typed, setTyped] = useState<Record<string, string | undefined>>({});
  const [on, setOn] = useState(schedule?.on ?? false);
  const zones = useId();

  async function save() {
    const name = typedName.trim();
    if (!schedule && others.some((other) => other.name === name))
      throw new Error(`The name ${name} is already taken.`);
    const edited = declared.flatMap((param) => {
      const text = typed[param.name];
      return param.name in typed
        ? [[param.name, text && readValue(text, typeOf(param.default))] as const]
        : [];
    });
    const given = Object.entries({ ...schedule?.params, ...Object.fromEntries(edited) }).filter(
      ([, value]) => value !== undefined,
    );
    const params = Object.fromEntries(given);
    await call('schedules/check', { pipeline, select: tables.trim() ? [tables] : undefined, params });
    // What was left alone keeps the form that it has in the file.
    await writeSchedule(pipeline, name, (written) => ({
      cron: cron.trim(),
      timezone: timezone.trim(),
      select: tables === storedTables ? valueAt(written, ['select']) : tables.trim() || undefined,
      params: given.length > 0 ? params : undefined,
      engine,
      missed: missed !== 'run_once' || valueAt(written, ['missed']) ? missed : undefined,
    }));
    await call('schedules/switch', { pipeline, name, on });
    await refresh('schedules/list');
  }

  const shown = (name: string) => {
    if (name in typed || !schedule || !(name in schedule.params)) return typed[name];
    return [schedule.params[name] ?? []].flat().map(String).join(', ');
  };
  return (
    <FormDialog
      title={schedule ? `Edit ${schedule.name}` : 'New schedule'}
      action={schedule ? 'Save schedule' : 'Create schedule'}
      size="lg"
      onSubmit={save}
      onClose={onClose}
    >
      {!schedule && (
        <TextField
          label="Name"
          required
          pattern="\s*[\w\-]+\s*"
          placeholder="daily"
          value={typedName}
          onChange={setName}
        />
      )}
      <div className={styles.pair}>
        <TextField
          label="Cron"
          required
          hint="Minute, hour, day, month, weekday; or Quartz’s six fields."
          value={cron}
          onChange={setCron}
        />
        <TextField label="Time zone" required list={zones} value={timezone} onChange={setTimezone} />
      </div>
      <datalist id={zones}>
        {[...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')])].map((zone) => (
          <option key={zone}>{zone}</option>
        ))}
      </datalist>
      <Preview cron={cron} timezone={timezone.trim()} />
      <div className={styles.pair}>
        <TextField
          label="Tables"
          placeholder="All"
          hint="Names or layers, separated by spaces."
          value={tables}
          onChange={setTables}
        />
        <Select
          label="Missed runs"
          hint="While the computer sleeps or Tarn is closed."
          options={MISSED_RULES}
          value={missed}
          onChange={setMissed}
        />
      </div>
      <EngineField value={engine} onChange={setEngine} />
      <Checkbox label="On, for me on this computer" checked={on} onChange={setOn} />
      {declared.length > 0 && (
        <Section title="Params">
          <div className={styles.pair}>
            {declared.map((param) => (
              <ParamField
                key={param.name}
                param={param}
                value={shown(param.name)}
                onChange={(value) => setTyped({ ...typed, [param.name]: value })}
              />
            ))}
          </div>
        </Section>
      )}
    </FormDialog>
  );
}

function Preview(input: { cron: string; timezone: string }) {
  const { data, error } = useApi('schedules/preview', input, {
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  return (
    <div className={styles.preview} role="status" aria-label="Next runs">
      {error ? (
        <ProblemView problem={failureOf(error)} tone="warning" />
      ) : (
        <>
          <strong>{data?.words}</strong>
          {data?.next.map((slot) => (
            <time key={slot.time} dateTime={slot.time} className={styles.line}>
              {formatSlot(slot)}
            </time>
          ))}
        </>
      )}
    </div>
  );
}
