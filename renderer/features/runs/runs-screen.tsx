import { History } from 'lucide-react';
import { useApi } from '../../api/client.ts';
import { href, useRoute } from '../../app/route.ts';
import { EmptyState } from '../../components/empty-state.tsx';
import { QueryView } from '../../components/query-view.tsx';
import { ScreenHeader } from '../../components/screen-header.tsx';
import { Screen } from '../../components/screen.tsx';
import { Sidebar, SidebarGroup, SidebarItem } from '../../components/sidebar.tsx';
import { StatusIcon } from '../../components/status-icon.tsx';
import { TimeAgo } from '../../components/time-ago.tsx';
import { HISTORY_LENGTH, useRuns } from './live-runs.ts';
import { RunButton } from './run-button.tsx';
import { RunDetail } from './run-detail.tsx';
import { summarise, titleOf } from './run-summary.ts';

/** `#/runs/<run>/<step>` */
export function RunsScreen() {
  const { query, runs } = useRuns();
  const [id = runs[0]?.id, stepName] = useRoute().params;
  const run = runs.find((candidate) => candidate.id === id);
  const sidebar = runs.length > 0 && (
    <Sidebar label="Run history">
      <SidebarGroup title={runs.length < HISTORY_LENGTH ? 'History' : `Latest ${runs.length} runs`}>
        {runs.map((past) => (
          <SidebarItem
            key={past.id}
            href={href('runs', past.id)}
            current={past === run}
            icon={<StatusIcon status={past.status} />}
            meta={<TimeAgo time={past.startedAt} />}
            detail={summarise(past)}
          >
            {titleOf(past)}
          </SidebarItem>
        ))}
      </SidebarGroup>
    </Sidebar>
  );
  return (
    <Screen sidebar={sidebar}>
      {run ? (
        <RunDetail run={run} stepName={stepName} />
      ) : (
        <QueryView query={query}>
          {() => (id ? <OlderRun id={id} stepName={stepName} /> : <NoRuns />)}
        </QueryView>
      )}
    </Screen>
  );
}

function OlderRun({ id, stepName }: { id: string; stepName?: string }) {
  return (
    <QueryView query={useApi('runs/get', { id })}>
      {(run) => <RunDetail run={run} stepName={stepName} />}
    </QueryView>
  );
}

function NoRuns() {
  return (
    <>
      <ScreenHeader title="Runs" />
      <EmptyState icon={History} title="No runs yet" action={<RunButton>Run all pipelines</RunButton>}>
        Each run is kept here with its steps, inputs and tests, whether it began in this window or on the
        command line.
      </EmptyState>
    </>
  );
}
