import { useState } from 'react';
import type { PlacedTile } from '../../../electron/api/contract.ts';
import { call, refresh, useApi } from '../../api/client.ts';
import { Select } from '../../components/controls/select.tsx';
import { TextField } from '../../components/controls/text-field.tsx';

/** Where dashboards go in a workspace that has no pipeline yet. */
const FIRST_PIPELINE = 'reports';

/** The fields that describe a new dashboard, and the function that creates it and returns its id. */
export function useNewDashboard(fallbackTitle: string) {
  const [title, setTitle] = useState('');
  const [chosen, setChosen] = useState<string>();
  const query = useApi('pipelines/list', {});
  const names = query.data?.pipelines.map(({ name }) => name) ?? [];

  const fields = (
    <>
      <TextField
        label="Dashboard title"
        placeholder={fallbackTitle}
        maxLength={200}
        value={title}
        onChange={setTitle}
      />
      {names.length > 1 && (
        <Select
          label="Pipeline"
          hint="The file is kept in this pipeline’s folder. Its tiles can read any table."
          value={chosen ?? names[0] ?? ''}
          options={names.map((name) => ({ value: name, label: name }))}
          onChange={setChosen}
        />
      )}
    </>
  );
  const create = async (tiles: PlacedTile['written'][]) => {
    const { pipelines } = query.data ?? (await call('pipelines/list', {}));
    const pipeline = chosen ?? pipelines[0]?.name ?? FIRST_PIPELINE;
    const { id } = await call('dashboards/create', { pipeline, title: title.trim() || fallbackTitle, tiles });
    await refresh('dashboards/list');
    return id;
  };
  return { fields, create };
}
