import { useEffect } from 'react';
import { setPreference, usePreferences } from '../../api/preferences.ts';
import type { Pipeline } from '../../api/types.ts';

/** The pipeline in the address; else the last one opened, the one behind the last dashboard, or the first. */
export function useChosenPipeline(pipelines: Pipeline[], routed: string | undefined): Pipeline | undefined {
  const { lastPipeline, lastDashboard } = usePreferences().data ?? {};
  const named = (name: unknown) => pipelines.find((each) => each.name === name);
  const opened = named(routed)?.name;
  useEffect(() => {
    // A preference that cannot be saved is not worth interrupting anyone for.
    if (opened !== undefined) setPreference('lastPipeline', opened).catch(() => {});
  }, [opened]);
  const charted = typeof lastDashboard === 'string' ? lastDashboard.split('/')[0] : undefined;
  return named(routed) ?? named(lastPipeline) ?? named(charted) ?? pipelines[0];
}
