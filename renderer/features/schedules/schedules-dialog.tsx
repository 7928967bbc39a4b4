import { CalendarClock, Pencil, Plus, Trash2 } from 'lucide-react';
import { useState } from 'react';
import { call } from '../../api/client.ts';
import type { Pipeline } from '../../api/types.ts';
import { Button } from '../../components/controls/button.tsx';
import { IconButton } from '../../components/controls/icon-button.tsx';
import { EmptyState } from '../../components/feedback/empty-state.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { QueryView } from '../../components/feedback/query-view.tsx';
import { Dialog } from '../../components/overlays/dialog.tsx';
import { FormDialog } from '../../components/overlays/form-dialog.tsx';
import { pipelineOf } from '../pipelines/files.ts';
import { closeDialog } from '../pipelines/shown-dialog.ts';
import { FailureForm } from './failure-form.tsx';
import { FileTriggers } from './file-triggers.tsx';
import { ScheduleForm } from './schedule-form.tsx';
import { ScheduleTable } from './schedule-table.tsx';
import { useFileTriggers, useSchedules, type Schedule } from './use-schedules.ts';
import { writeSchedule } from './write-schedule.ts';

type Form =
  { kind: 'edit'; schedule?: Schedule } | { kind: 'delete'; schedule: Schedule } | { kind: 'failures' };

/** A pipeline's schedules. Each form takes the list's place, and returns to it. */
export function SchedulesDialog({ pipeline }: { pipeline: Pipeline }) {
  const query = useSchedules();
  const triggers = useFileTriggers().filter((trigger) => trigger.pipeline === pipeline.name);
  const [form, setForm] = useState<Form>();
  const back = () => setForm(undefined);
  if (form?.kind === 'edit')
    return <ScheduleForm pipeline={pipeline} schedule={form.schedule} onClose={back} />;
  if (form?.kind === 'failures') return <FailureForm pipeline={pipeline.name} onClose={back} />;
  if (form?.kind === 'delete') return <DeleteSchedule schedule={form.schedule} onClose={back} />;

  const actionsOf = (schedule: Schedule) => (
    <>
      <IconButton
        size="sm"
        icon={Pencil}
        label={`Edit ${schedule.name}`}
        onClick={() => setForm({ kind: 'edit', schedule })}
      />
      <IconButton
        size="sm"
        icon={Trash2}
        label={`Delete ${schedule.name}`}
        onClick={() => setForm({ kind: 'delete', schedule })}
      />
    </>
  );
  return (
    <Dialog
      title={`Schedules of ${pipeline.name}`}
      description="They are kept in pipeline.yml. Whether one is on is kept for you alone."
      size="lg"
      onClose={closeDialog}
      actions={
        <>
          <Button onClick={() => setForm({ kind: 'failures' })}>Retries and limits…</Button>
          <Button icon={Plus} onClick={() => setForm({ kind: 'edit' })}>
            Add schedule
          </Button>
          <Button variant="primary" onClick={closeDialog}>
            Done
          </Button>
        </>
      }
    >
      <QueryView query={query}>
        {({ schedules, problems }) => {
          const own = schedules.filter((schedule) => schedule.pipeline === pipeline.name);
          const problem = problems.find(({ file }) => file && pipelineOf(file) === pipeline.name);
          if (problem) return <ProblemView problem={problem} />;
          if (own.length + triggers.length > 0)
            return (
              <>
                <ScheduleTable schedules={own} nameOf={({ name }) => name} actionsOf={actionsOf} />
                <FileTriggers triggers={triggers} nameOf={({ name }) => name} />
              </>
            );
          return (
            <EmptyState icon={CalendarClock} title="No schedules yet">
              This pipeline runs only when you start it. To run it when a file lands, add{' '}
              <code>on_file: true</code> to its pipeline.yml.
            </EmptyState>
          );
        }}
      </QueryView>
    </Dialog>
  );
}

function DeleteSchedule({
  schedule: { pipeline, name },
  onClose,
}: {
  schedule: Schedule;
  onClose: () => void;
}) {
  async function remove() {
    // A later schedule of this name must not find itself on.
    await call('schedules/switch', { pipeline, name, on: false });
    await writeSchedule(pipeline, name, () => undefined);
  }
  return (
    <FormDialog
      title={`Delete ${name}?`}
      description="The schedule is removed from pipeline.yml. Its past runs are kept."
      action="Delete schedule"
      danger
      onSubmit={remove}
      onClose={onClose}
    />
  );
}
