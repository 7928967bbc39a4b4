import type { Run } from '../../api/types.ts';
import { href } from '../../app/route.ts';
import { Facts } from '../../components/display/facts.tsx';
import { StatusIcon, statusLabel } from '../../components/feedback/status-icon.tsx';
import { Inspector, WithInspector } from '../../components/layout/inspector.tsx';
import { ScreenBody } from '../../components/layout/screen.tsx';
import { ScreenHeader } from '../../components/layout/screen-header.tsx';
import { formatCount } from '../../format/quantity.ts';
import { formatTime } from '../../format/time.ts';
import { formatValue } from '../../format/value.ts';
import text from '../../styles/text.module.css';
import { nameSome } from '../schedules/name-some.ts';
import { Elapsed } from './elapsed.tsx';
import { ENGINE_NAMES } from './engines.ts';
import { RunProblems } from './run-problems.tsx';
import { countWarnings, summarise, titleOf } from './run-summary.ts';
import { CancelButton } from './start/cancel-button.tsx';
import { RerunButton } from './start/rerun-button.tsx';
import { StepReport } from './step/step-report.tsx';
import { StepTimeline } from './step/step-timeline.tsx';

export function RunDetail({ run, stepName }: { run: Run; stepName?: string }) {
  const step =
    run.steps.find(({ name }) => name === stepName) ??
    run.steps.find(({ status }) => status === 'failed') ??
    run.steps.find((candidate) => countWarnings([candidate]) > 0) ??
    run.steps[0];
  const tests = run.steps.flatMap((each) => each.tests);
  const params = Object.entries(run.params).map(([name, value]) => `${name} = ${formatValue(value)}`);
  const inspector = step && (
    <Inspector
      label="Step"
      heading={
        step.version === undefined ? (
          step.name
        ) : (
          <a className={text.link} href={href('lake', step.name)}>
            {step.name}
          </a>
        )
      }
    >
      <StepReport step={step} />
    </Inspector>
  );
  return (
    <>
      <ScreenHeader
        title={
          <>
            <StatusIcon status={run.status} />
            {titleOf(run)}
          </>
        }
        description={formatTime(run.startedAt)}
      >
        {run.status === 'running' ? (
          <CancelButton runId={run.id} />
        ) : (
          run.status !== 'success' && <RerunButton run={run} />
        )}
      </ScreenHeader>
      <WithInspector inspector={inspector}>
        <ScreenBody padded>
          <Facts
            facts={{
              Outcome: statusLabel(run.status),
              ...triggerFacts(run),
              Took: <Elapsed of={run} />,
              Steps: summarise(run),
              Tests:
                tests.length > 0
                  ? `${formatCount(tests.filter((test) => test.status === 'pass').length)} of ${formatCount(tests.length)} passed`
                  : undefined,
              Target: run.target,
              'Engine asked for': run.engine && ENGINE_NAMES[run.engine],
              Selection: run.select?.join(' '),
              Mode: run.fullRefresh ? 'Full refresh' : undefined,
              'Run date': run.date,
              Params: params.join(', ') || undefined,
            }}
          />
          <RunProblems run={run} />
          <StepTimeline run={run} selected={step} />
        </ScreenBody>
      </WithInspector>
    </>
  );
}

function triggerFacts({ trigger }: Run) {
  if (!trigger) return { Trigger: 'By hand' };
  if (trigger.kind === 'backfill') return { Trigger: `Backfill, ${trigger.from} to ${trigger.to}` };
  if (trigger.kind === 'file')
    return {
      Trigger: `${formatCount(trigger.count, 'file')} landed`,
      Files: nameSome(trigger.files, trigger.count),
    };
  if (trigger.kind === 'stream') return { Trigger: `Stream of ${trigger.source}` };
  if (trigger.kind === 'schedule') {
    const missed = trigger.missed > 0 ? formatCount(trigger.missed, 'run') : undefined;
    return { Trigger: `Schedule ${trigger.name}`, Due: formatTime(trigger.slot), Missed: missed };
  }
  return {
    Trigger: (
      <a className={text.link} href={href('runs', trigger.of)}>
        Rerun of {trigger.of}
      </a>
    ),
  };
}
