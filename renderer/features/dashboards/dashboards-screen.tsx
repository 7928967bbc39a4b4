import { ChartColumn } from 'lucide-react';
import { useEffect } from 'react';
import type { Output } from '../../../electron/api/contract.ts';
import { call, refresh, useApi } from '../../api/client.ts';
import { navigate, useRoute } from '../../app/route.ts';
import { Button } from '../../components/button.tsx';
import { EmptyState } from '../../components/empty-state.tsx';
import { LoadingState } from '../../components/loading-state.tsx';
import { ProblemView } from '../../components/problem-view.tsx';
import { QueryView } from '../../components/query-view.tsx';
import { ScreenHeader } from '../../components/screen-header.tsx';
import { Screen, ScreenBody } from '../../components/screen.tsx';
import { Select } from '../../components/select.tsx';
import { DashboardView } from './dashboard-view.tsx';

type Listed = Output<'dashboards/list'>;

export function DashboardsScreen() {
  const dashboards = useApi('dashboards/list', {});
  useEffect(() => {
    // Coming back from an editor is when a file has most likely changed.
    const onFocus = () => void refresh('dashboards/list');
    addEventListener('focus', onFocus);
    return () => removeEventListener('focus', onFocus);
  }, []);
  return (
    <Screen>
      <QueryView query={dashboards}>{(list) => <ChosenDashboard list={list} />}</QueryView>
    </Screen>
  );
}

function ChosenDashboard({ list }: { list: Listed }) {
  const routed = useRoute().params.join('/');
  const preferences = useApi('preferences/get', {});
  const last = preferences.data?.lastDashboard;
  const byId = (id: unknown) => list.find((dashboard) => dashboard.id === id);
  const chosen = preferences.isPending ? undefined : (byId(routed) ?? byId(last) ?? list[0]);
  const id = chosen?.id;

  useEffect(() => {
    if (id === undefined || id === last) return;
    // A preference that cannot be saved is not worth interrupting anyone for.
    call('preferences/set', { key: 'lastDashboard', value: id }).then(
      () => refresh('preferences/get'),
      () => {},
    );
  }, [id, last]);

  if (preferences.isPending) return <LoadingState />;
  if (!chosen) {
    return (
      <>
        <ScreenHeader title="Dashboards" />
        <EmptyState icon={ChartColumn} title="No dashboards yet">
          A dashboard is a YAML file of SQL tiles, in a pipeline’s <code>dashboards</code> folder.
        </EmptyState>
      </>
    );
  }
  const options = list.map((each) => ({
    value: each.id,
    label: `${each.pipeline} / ${each.title}${'problem' in each ? ' (has an error)' : ''}`,
  }));
  return (
    <>
      <ScreenHeader title={chosen.title} description={'problem' in chosen ? undefined : chosen.description}>
        {list.length > 1 && (
          <Select
            label="Dashboard"
            labelPlace="beside"
            value={chosen.id}
            options={options}
            onChange={(next) => navigate('dashboards', ...next.split('/'))}
          />
        )}
      </ScreenHeader>
      {'problem' in chosen ? (
        <ScreenBody padded>
          <ProblemView problem={chosen.problem} />
          <div>
            <Button onClick={() => void refresh('dashboards/list')}>Read the file again</Button>
          </div>
        </ScreenBody>
      ) : (
        <DashboardView key={chosen.id} dashboard={chosen} />
      )}
    </>
  );
}
