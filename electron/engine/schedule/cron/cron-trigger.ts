import { Cron } from '../../cron.ts';
import { TimeZone } from '../../time-zone.ts';
import type { Schedule } from '../../workspace/orchestration.ts';
import { SlotLedger } from './slot-ledger.ts';
import type { Firing, Moment, Trigger, TriggerKind } from '../trigger.ts';

/** A slot that Tarn comes to within this time was not missed. */
const GRACE_MS = 60_000;
/** Counting takes time, and a long absence may have passed millions. */
const MOST_COUNTED = 1000;

export const cronTriggers: TriggerKind = ({ root }, pipeline, { orchestration }) =>
  (orchestration?.schedules ?? []).map((schedule) => new CronTrigger(root, pipeline, schedule));

export class CronTrigger implements Trigger {
  readonly name: string;
  readonly rule: string;
  readonly cron: Cron;
  private readonly ledger: SlotLedger;

  constructor(
    root: string,
    private readonly pipeline: string,
    private readonly schedule: Schedule,
  ) {
    this.name = schedule.name;
    this.rule = `${schedule.cron} ${schedule.timezone}`;
    this.cron = new Cron(schedule.cron, new TimeZone(schedule.timezone));
    this.ledger = new SlotLedger(root, pipeline, schedule.name);
  }

  /** The first slot that has not been dealt with. It is in the past while a run is owed. */
  async pending(since: number): Promise<number | undefined> {
    return this.cron.next(Math.max(since, await this.ledger.latest()));
  }

  async isDue({ now, since }: Moment): Promise<boolean> {
    return ((await this.pending(since)) ?? Infinity) <= now;
  }

  async take({ now, since, awakeSince }: Moment): Promise<Firing | undefined> {
    const { name, select, params, engine, missed: rule } = this.schedule;
    const first = await this.pending(since);
    if (first === undefined || first > now) return undefined;
    const slot = rule === 'run_all' ? first : (this.cron.latest(first, now) ?? first);
    if (!(await this.ledger.take(slot))) return undefined;

    // A slot that came while Tarn was watching is not late, however long it then waited for its turn.
    const isLate = slot < awakeSince - GRACE_MS;
    const passed = this.cron.slots(first - 1, isLate ? slot : slot - 1, MOST_COUNTED).length;
    if (isLate && rule === 'skip') {
      const message = `The schedule ${name} of ${this.pipeline} skipped ${passed} missed ${passed === 1 ? 'run' : 'runs'}.`;
      return { kind: 'notice', problems: [{ message }] };
    }
    const { maintain, expire } = this.schedule;
    if (maintain) return { kind: 'maintain', request: { pipeline: this.pipeline, expire } };
    const missed = rule === 'run_all' ? 0 : passed;
    const trigger = { kind: 'schedule', name, slot: new Date(slot).toISOString(), missed } as const;
    const date = this.cron.zone.dateAt(slot);
    return { kind: 'run', request: { pipeline: this.pipeline, select, params, engine, date, trigger } };
  }
}
