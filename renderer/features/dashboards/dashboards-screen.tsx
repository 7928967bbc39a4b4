import { ChartColumn, Plus } from 'lucide-react';
import { useEffect, useState } from 'react';
import { refresh, useApi, useApiEvent } from '../../api/client.ts';
import { setPreference, usePreferences } from '../../api/preferences.ts';
import { useCommands } from '../../app/commands.ts';
import { useRoute } from '../../app/route.ts';
import { Button } from '../../components/controls/button.tsx';
import { EmptyState } from '../../components/feedback/empty-state.tsx';
import { LoadingState } from '../../components/feedback/loading-state.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { QueryView } from '../../components/feedback/query-view.tsx';
import { Screen, ScreenBody } from '../../components/layout/screen.tsx';
import { ScreenHeader } from '../../components/layout/screen-header.tsx';
import styles from './dashboard.module.css';
import { NewDashboardDialog } from './dashboard-dialogs.tsx';
import { DashboardHeader, type Listed } from './dashboard-header.tsx';
import { DashboardView } from './dashboard-view.tsx';
import { useDraft } from './editor/drafts.ts';
import { YamlEditor } from './editor/yaml-editor.tsx';

export function DashboardsScreen() {
  const dashboards = useApi('dashboards/list', {});
  const [isCreating, setCreating] = useState(false);
  const onNew = () => setCreating(true);
  useCommands([{ id: 'dashboards.new', title: 'New dashboard', run: onNew }]);
  useApiEvent((event) => {
    if (event.type === 'files-changed') void refresh('dashboards/list');
  });
  return (
    <Screen>
      <QueryView query={dashboards}>{(list) => <ChosenDashboard list={list} onNew={onNew} />}</QueryView>
      {isCreating && <NewDashboardDialog onClose={() => setCreating(false)} />}
    </Screen>
  );
}

function ChosenDashboard({ list, onNew }: { list: Listed[]; onNew: () => void }) {
  const routed = useRoute().params.join('/');
  const preferences = usePreferences();
  const last = preferences.data?.lastDashboard;
  const byId = (id: unknown) => list.find((dashboard) => dashboard.id === id);
  const chosen = preferences.isPending ? undefined : (byId(routed) ?? byId(last) ?? list[0]);
  const id = chosen?.id;

  useEffect(() => {
    // A preference that cannot be saved is not worth interrupting anyone for.
    if (id !== undefined && id !== last) setPreference('lastDashboard', id).catch(() => {});
  }, [id, last]);

  if (preferences.isPending) return <LoadingState />;
  if (!chosen) {
    const action = (
      <Button variant="primary" icon={Plus} onClick={onNew}>
        New dashboard
      </Button>
    );
    return (
      <>
        <ScreenHeader title="Dashboards" />
        <EmptyState icon={ChartColumn} title="No dashboards yet" action={action}>
          Start one here, or chart a result in SQL and pin it.
        </EmptyState>
      </>
    );
  }
  return (
    <>
      <DashboardHeader chosen={chosen} list={list} onNew={onNew} />
      <DashboardAndYaml key={chosen.id} chosen={chosen} />
    </>
  );
}

function DashboardAndYaml({ chosen }: { chosen: Listed }) {
  const [draft, setDraft] = useDraft(chosen.id);
  return (
    <div className={styles.sideBySide}>
      <div className={styles.view}>
        {'problem' in chosen ? (
          <ScreenBody padded>
            <ProblemView problem={chosen.problem} />
          </ScreenBody>
        ) : (
          <DashboardView dashboard={chosen} />
        )}
      </div>
      {draft?.type === 'yaml' && (
        <YamlEditor id={chosen.id} file={chosen.file} draft={draft} onChange={setDraft} />
      )}
    </div>
  );
}
