import { CalendarRange, History } from 'lucide-react';
import { useState } from 'react';
import { useApi } from '../../api/client.ts';
import { useCommands } from '../../app/commands.ts';
import { href, useRoute } from '../../app/route.ts';
import { Button } from '../../components/controls/button.tsx';
import { TimeAgo } from '../../components/display/time-ago.tsx';
import { EmptyState } from '../../components/feedback/empty-state.tsx';
import { QueryView } from '../../components/feedback/query-view.tsx';
import { StatusIcon } from '../../components/feedback/status-icon.tsx';
import { Screen } from '../../components/layout/screen.tsx';
import { ScreenHeader } from '../../components/layout/screen-header.tsx';
import { Sidebar, SidebarGroup, SidebarItem } from '../../components/layout/sidebar.tsx';
import { UPCOMING, Upcoming, UpcomingItem } from '../schedules/upcoming.tsx';
import { StreamItems } from '../streams/stream-controls.tsx';
import { StreamDetail } from '../streams/stream-detail.tsx';
import { STREAMS } from '../streams/use-streams.ts';
import { HISTORY_LENGTH, useRuns } from './live-runs.ts';
import { RunDetail } from './run-detail.tsx';
import { summarise, titleOf, triggerOf } from './run-summary.ts';
import { FirstRunButton } from './start/first-run-button.tsx';
import { RunDialog } from './start/run-dialog.tsx';

/** `#/runs/<run>/<step>`, `#/runs/schedules`, or `#/runs/streams/<table>` */
export function RunsScreen() {
  const { query, history: runs } = useRuns();
  const [id = runs[0]?.id, stepName] = useRoute().params;
  const run = runs.find((candidate) => candidate.id === id);
  const [backfilling, setBackfilling] = useState(false);
  useCommands([{ id: 'runs/backfill', title: 'Backfill…', run: () => setBackfilling(true) }]);
  const sidebar = (
    <Sidebar
      label="Run history"
      header={
        <Button icon={CalendarRange} onClick={() => setBackfilling(true)}>
          Backfill…
        </Button>
      }
    >
      <UpcomingItem current={id === UPCOMING} />
      <StreamItems current={id === STREAMS ? stepName : undefined} />
      {runs.length > 0 && (
        <SidebarGroup title={runs.length < HISTORY_LENGTH ? 'History' : `Latest ${runs.length} runs`}>
          {runs.map((past) => (
            <SidebarItem
              key={past.id}
              href={href('runs', past.id)}
              current={past === run}
              icon={<StatusIcon status={past.status} />}
              meta={<TimeAgo time={past.startedAt} />}
              detail={[past.target, triggerOf(past), summarise(past)].filter(Boolean).join(' · ')}
            >
              {titleOf(past)}
            </SidebarItem>
          ))}
        </SidebarGroup>
      )}
    </Sidebar>
  );
  return (
    <Screen sidebar={sidebar}>
      {id === UPCOMING ? (
        <Upcoming />
      ) : id === STREAMS ? (
        <StreamDetail source={stepName} />
      ) : run && !('abridged' in run) ? (
        <RunDetail run={run} stepName={stepName} />
      ) : (
        <QueryView query={query}>
          {() => (id ? <OlderRun id={id} stepName={stepName} /> : <NoRuns />)}
        </QueryView>
      )}
      <RunDialog backfill open={backfilling} onOpenChange={setBackfilling} request={{}} />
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
      <EmptyState icon={History} title="No runs yet" action={<FirstRunButton />}>
        Each run is kept here with its steps, inputs and tests, whether it began in this window or on the
        command line.
      </EmptyState>
    </>
  );
}
