import { CalendarClock } from 'lucide-react';
import { href } from '../../app/route.ts';
import { EmptyState } from '../../components/empty-state.tsx';
import { ProblemView } from '../../components/problem-view.tsx';
import { QueryView } from '../../components/query-view.tsx';
import { ScreenHeader } from '../../components/screen-header.tsx';
import { ScreenBody } from '../../components/screen.tsx';
import { SidebarGroup, SidebarItem } from '../../components/sidebar.tsx';
import { useNow } from '../../components/use-now.ts';
import { formatUntil } from '../../format/time.ts';
import text from '../../styles/text.module.css';
import { ScheduleTable } from './schedule-table.tsx';
import styles from './schedules.module.css';
import { soonestFirst, useSchedules } from './use-schedules.ts';

/** Stands where a run's id would, which always ends in digits. */
export const UPCOMING = 'schedules';

export function UpcomingItem({ current }: { current: boolean }) {
  const schedules = useSchedules().data?.schedules ?? [];
  const on = soonestFirst(schedules).filter((schedule) => schedule.on);
  const now = useNow(5000);
  const [first] = on;
  const when = first?.due ? 'is due' : first?.next && formatUntil(first.next.time, now);
  return (
    <SidebarGroup title="Upcoming">
      <SidebarItem
        href={href('runs', UPCOMING)}
        current={current}
        icon={<CalendarClock aria-hidden />}
        meta={schedules.length > 0 ? `${on.length} of ${schedules.length} on` : undefined}
        detail={first && when ? `${first.pipeline} ${when}` : 'Nothing is coming'}
      >
        Schedules
      </SidebarItem>
    </SidebarGroup>
  );
}

export function Upcoming() {
  return (
    <>
      <ScreenHeader
        title="Schedules"
        description="They run while this workspace is open here, or in tarn daemon."
      />
      <QueryView query={useSchedules()}>
        {({ schedules, problems }) =>
          schedules.length + problems.length === 0 ? (
            <EmptyState icon={CalendarClock} title="No schedules yet">
              In Pipelines, choose Schedules to have a pipeline, or some of its tables, run by itself.
            </EmptyState>
          ) : (
            <ScreenBody>
              <ScheduleTable
                schedules={schedules}
                nameOf={({ pipeline, name }) => (
                  <a className={text.link} href={href('pipelines', pipeline)}>
                    {pipeline} · {name}
                  </a>
                )}
              />
              {problems.map((problem, index) => (
                <div key={index} className={styles.note}>
                  <ProblemView problem={problem} />
                </div>
              ))}
              <p className={styles.note}>
                A switch holds for you, on this computer. Times that pass during a pause are not made up.
              </p>
            </ScreenBody>
          )
        }
      </QueryView>
    </>
  );
}
