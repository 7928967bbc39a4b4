import { formatProblem } from '../../errors.ts';
import type { LogLine, StepRecord } from './run-record.ts';

type Message = Omit<LogLine, 'time'>;

/** The record has every input and warning; the log only has to tell the story. */
const LISTED = 20;
const KEPT_LINES = 200;

/** A step's log, with what an update to its record adds. */
export function extendLog(earlier: StepRecord, update: Partial<StepRecord>): LogLine[] {
  const time = new Date().toISOString();
  const added = describe(earlier, update).map((message) => ({ time, ...message }));
  return [...earlier.log, ...added].slice(-KEPT_LINES);
}

function describe(earlier: StepRecord, update: Partial<StepRecord>): Message[] {
  const { status, detail, inputs = [], warnings = [], tests = [], error, staysLocal } = update;
  const info = (message: string): Message => ({ level: 'info', message });
  const passed = tests.filter((test) => test.status === 'pass').length;
  // An error that does not end the step comes before the word of what happens next.
  const errors = error ? [{ level: 'error' as const, message: formatProblem(error) }] : [];
  return [
    ...(status ? [] : errors),
    ...(!status && detail && detail !== earlier.detail
      ? [info(detail.charAt(0).toUpperCase() + detail.slice(1))]
      : []),
    ...(staysLocal && staysLocal !== earlier.staysLocal ? [info(`Stays local: ${staysLocal}`)] : []),
    ...inputs
      .slice(0, LISTED)
      .map(({ name, rows, loaded, rejected }) =>
        info(`${name}: ${rows} read, ${loaded} loaded, ${rejected} rejected`),
      ),
    ...(inputs.length > LISTED ? [info(`and ${inputs.length - LISTED} more inputs`)] : []),
    ...warnings
      .slice(0, LISTED)
      .map((problem): Message => ({ level: 'warning', message: formatProblem(problem) })),
    ...tests.flatMap((test) =>
      test.problems.map((problem): Message => ({
        level: test.status === 'warn' ? 'warning' : 'error',
        message: formatProblem(problem),
      })),
    ),
    ...(tests.length > 0 ? [info(`Tests passed: ${passed} of ${tests.length}`)] : []),
    ...(status ? [...errors, info(statusMessage({ ...earlier, ...update }))] : []),
  ];
}

function statusMessage({ status, detail, rows, isView, version, attempt = 1 }: StepRecord): string {
  switch (status) {
    case 'built':
      return `Published version ${version}${isView ? ' of the view' : `; rows written: ${rows}`}`;
    case 'unchanged':
      return 'Nothing to do: its definition and inputs are unchanged';
    case 'skipped':
      return `Skipped: ${detail}`;
    case 'failed':
      return attempt > 1 ? `Failed after ${attempt} attempts` : 'Failed';
    default:
      return attempt > 1 ? `Started attempt ${attempt}` : 'Started';
  }
}
