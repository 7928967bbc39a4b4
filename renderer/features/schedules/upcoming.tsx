import { CalendarClock } from 'lucide-react';
import { href } from '../../app/route.ts';
import { EmptyState } from '../../components/feedback/empty-state.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { QueryView } from '../../components/feedback/query-view.tsx';
import { ScreenBody } from '../../components/layout/screen.tsx';
import { ScreenHeader } from '../../components/layout/screen-header.tsx';
import { SidebarGroup, SidebarItem } from '../../components/layout/sidebar.tsx';
import { formatCount } from '../../format/quantity.ts';
import { formatUntil } from '../../format/time.ts';
import { useNow } from '../../hooks/use-now.ts';
import text from '../../styles/text.module.css';
import { FileTriggers } from './file-triggers.tsx';
import { ScheduleTable } from './schedule-table.tsx';
import styles from './schedules.module.css';
import { soonestFirst, useFileTriggers, useSchedules, type FileTrigger } from './use-schedules.ts';

/** Stands where a run's id would, which always ends in digits. */
export const UPCOMING = 'schedules';

export function UpcomingItem({ current }: { current: boolean }) {
  const schedules = useSchedules().data?.schedules ?? [];
  const on = soonestFirst(schedules).filter((schedule) => schedule.on);
  const now = useNow(5000);
  const [first] = on;
  const when = first?.due ? 'is due' : first?.next && formatUntil(first.next.time, now);
  const triggers = useFileTriggers();
  const all = [...schedules, ...triggers];
  const coming = first && when ? `${first.pipeline} ${when}` : undefined;
  const idle = triggers.some((trigger) => trigger.on) ? 'Watching for files' : 'Nothing is coming';
  return (
    <SidebarGroup title="Upcoming">
      <SidebarItem
        href={href('runs', UPCOMING)}
        current={current}
        icon={<CalendarClock aria-hidden />}
        meta={all.length > 0 ? `${all.filter((each) => each.on).length} of ${all.length} on` : undefined}
        detail={strandedFiles(triggers) ?? coming ?? idle}
      >
        Schedules
      </SidebarItem>
    </SidebarGroup>
  );
}

/** The files that will not load by themselves, in a few words. */
function strandedFiles(triggers: readonly FileTrigger[]): string | undefined {
  const waiting = triggers.reduce((sum, trigger) => sum + (trigger.on ? 0 : trigger.waiting.count), 0);
  const unrouted = triggers.reduce((sum, trigger) => sum + trigger.unrouted.count, 0);
  if (waiting > 0) return `${formatCount(waiting, 'file')} waiting`;
  return unrouted > 0 ? `${formatCount(unrouted, 'file')} unrouted` : undefined;
}

function pipelineLink({ pipeline, name }: { pipeline: string; name: string }) {
  return (
    <a className={text.link} href={href('pipelines', pipeline)}>
      {pipeline} · {name}
    </a>
  );
}

export function Upcoming() {
  const triggers = useFileTriggers();
  return (
    <>
      <ScreenHeader
        title="Schedules"
        description="They run while this workspace is open here, or in tarn daemon."
      />
      <QueryView query={useSchedules()}>
        {({ schedules, problems }) =>
          schedules.length + triggers.length + problems.length === 0 ? (
            <EmptyState icon={CalendarClock} title="No schedules yet">
              In Pipelines, choose Schedules to have a pipeline, or some of its tables, run by itself.
            </EmptyState>
          ) : (
            <ScreenBody>
              <ScheduleTable schedules={schedules} nameOf={pipelineLink} />
              <FileTriggers triggers={triggers} nameOf={pipelineLink} />
              {problems.map((problem, index) => (
                <div key={index} className={styles.note}>
                  <ProblemView problem={problem} />
                </div>
              ))}
              <p className={styles.note}>
                A switch holds for you, on this computer. Times that pass during a pause are not made up;
                files that land during one are loaded after it.
              </p>
            </ScreenBody>
          )
        }
      </QueryView>
    </>
  );
}
