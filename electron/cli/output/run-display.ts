import type { RunEvent, RunRecord, StepRecord } from '../../engine/run/record/run-record.ts';
import { isInteractive, paint, printable, problemText } from './terminal.ts';
import { duration, plural } from './units.ts';

const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const FRAME_MS = 100;
const STATUS_STYLE = { built: 'green', unchanged: 'dim', failed: 'red', skipped: 'yellow' } as const;

/** Prints each step to stderr as it ends. On a terminal, a last line shows what is running meanwhile. */
export class RunDisplay {
  private readonly running = new Map<string, StepRecord>();
  private total = 0;
  private ended = 0;
  private layout: StepLayout = {};
  private timer: NodeJS.Timeout | undefined;

  show(event: RunEvent): void {
    if (event.type === 'run-started') {
      this.ended = 0;
      this.total = event.run.steps.length;
      this.layout = layoutOf(event.run);
      if (isInteractive) this.timer = setInterval(() => this.drawStatus(), FRAME_MS).unref();
    } else if (event.type === 'run-finished') {
      clearInterval(this.timer);
      this.print(runProblems(event.run));
    } else if (event.step.status === 'running') {
      this.running.set(event.step.name, event.step);
      if (event.step.error) this.print(retryLines(event.step));
    } else {
      this.running.delete(event.step.name);
      this.ended++;
      this.print(stepLines(event.step, this.layout));
      this.drawStatus();
    }
  }

  private print(lines: string[]): void {
    process.stderr.write((isInteractive ? '\r\x1b[K' : '') + lines.map((line) => `${line}\n`).join(''));
  }

  private drawStatus(): void {
    if (!isInteractive) return;
    const frame = SPINNER[Math.floor(Date.now() / FRAME_MS) % SPINNER.length];
    const steps = [...this.running.values()].map(({ name, detail }) =>
      detail ? `${name} (${detail})` : name,
    );
    const text = printable(`${frame} ${this.ended}/${this.total} ${steps.join(', ')}`).replaceAll('\n', ' ');
    process.stderr.write(`\r\x1b[K${paint('dim', text.slice(0, (process.stderr.columns || 80) - 1))}`);
  }
}

/** A step that has an error and is still running is waiting for its next attempt. */
export function retryLines({ name, status, error, detail }: StepRecord): string[] {
  if (status !== 'running' || !error) return [];
  return [problemText('warning', { message: `${name}: ${detail}.`, hint: error.message })];
}

/** The problems that belong to no step. */
export function runProblems({ error, warnings = [] }: RunRecord): string[] {
  return [
    ...(error ? [problemText('error', error)] : []),
    ...warnings.map((each) => problemText('warning', each)),
  ];
}

export function triggerText({ trigger, date }: RunRecord): string {
  if (!trigger) return 'by hand';
  if (trigger.kind === 'backfill') return `backfill of ${date}`;
  if (trigger.kind === 'file')
    return `${trigger.count === 1 ? printable(trigger.files.join()) : plural(trigger.count, 'file')} landed`;
  if (trigger.kind === 'stream') return `stream of ${trigger.source}`;
  if (trigger.kind === 'rerun') return `rerun of ${trigger.of}`;
  return `schedule ${trigger.name}${trigger.missed > 0 ? `, ${trigger.missed} missed` : ''}`;
}

interface StepLayout {
  nameWidth?: number;
  showsEngine?: boolean;
}

/** Where Spark plays no part, naming DuckDB on every line would be noise. */
export function layoutOf({ steps }: Pick<RunRecord, 'steps'>): StepLayout {
  return {
    nameWidth: Math.max(0, ...steps.map(({ name }) => name.length)),
    showsEngine: steps.some(({ engine, staysLocal }) => engine === 'spark' || staysLocal),
  };
}

/** A step's line, then its warnings and errors. */
export function stepLines(
  step: StepRecord,
  { nameWidth = 0, showsEngine }: StepLayout = layoutOf({ steps: [step] }),
): string[] {
  const { name, status, rows, ms, detail, attempt = 1, engine = 'duckdb', staysLocal } = step;
  const style = status === 'waiting' || status === 'running' ? 'dim' : STATUS_STYLE[status];
  const figures =
    status === 'built'
      ? `${(step.isView ? 'view' : plural(rows, 'row')).padStart(14)}  ${duration(ms).padStart(7)}`
      : '';
  const line = [
    paint(style, status.padEnd(9)),
    name.padEnd(nameWidth),
    showsEngine && engine.padEnd(6),
    figures,
    attempt > 1 && `attempt ${attempt}`,
    detail && paint('dim', printable(detail)),
    staysLocal && paint('dim', `(stays local: ${printable(staysLocal)})`),
  ];
  return [
    line.filter(Boolean).join('  ').trimEnd(),
    ...step.warnings.map((problem) => problemText('warning', problem)),
    ...step.tests.flatMap((test) =>
      test.problems.map((problem) => problemText(test.status === 'warn' ? 'warning' : 'error', problem)),
    ),
    ...(step.error ? [problemText('error', step.error)] : []),
  ];
}

export function stepCounts({ steps }: RunRecord): string {
  const statuses = ['built', 'unchanged', 'failed', 'skipped', 'running', 'waiting'] as const;
  const counts = statuses.map((status) => ({
    status,
    count: steps.filter((step) => step.status === status).length,
  }));
  const parts = counts.filter(({ count }) => count > 0).map(({ status, count }) => `${count} ${status}`);
  return parts.join(', ') || 'no steps';
}

export function runSummary(run: RunRecord): string {
  const warnings = run.steps.flatMap((step) => [
    ...step.warnings,
    ...step.tests.filter((test) => test.status === 'warn'),
  ]);
  const total = warnings.length + (run.warnings?.length ?? 0);
  const note = total > 0 ? `, ${plural(total, 'warning')}` : '';
  return `${run.id}: ${run.status} in ${duration(run.ms)} (${stepCounts(run)}${note})`;
}
