import { Cron as Pattern } from 'croner';
import { messageOf, TarnError } from './errors.ts';
import type { TimeZone } from './time-zone.ts';

const NICKNAMES = new Map([
  ['@hourly', '0 * * * *'],
  ['@daily', '0 0 * * *'],
  ['@weekly', '0 0 * * 0'],
  ['@monthly', '0 0 1 * *'],
  ['@yearly', '0 0 1 1 *'],
]);

const FIELDS_RULE =
  'Write minute, hour, day, month and weekday, as in "30 6 * * MON-FRI". Quartz starts with seconds: "0 30 6 ? * 2-6".';

/** Longer than any change of the clocks. */
const NEARBY_MS = 3 * 3_600_000;

/**
 * The instants, called slots, that a cron expression names in a time zone. Croner only finds wall times here,
 * so that what happens when the clocks change is Tarn's own stated rule.
 */
export class Cron {
  /** Five fields, or Quartz's six or seven, in capitals and without `?`. */
  readonly fields: string[];
  readonly isQuartz: boolean;
  private readonly pattern: Pattern;
  private readonly isHourly: boolean;

  constructor(
    readonly text: string,
    readonly zone: TimeZone,
  ) {
    const written = NICKNAMES.get(text.trim().toLowerCase()) ?? text.trim();
    const fields = written.toUpperCase().split(/\s+/);
    if (fields.length < 5 || fields.length > 7 || !/^[\w\s*?,/#-]+$/.test(written)) {
      throw new TarnError('invalid', `"${text}" is not a cron expression.`, { hint: FIELDS_RULE });
    }
    this.isQuartz = fields.length > 5;
    // To Quartz, a weekday of L alone is the last day of the week.
    this.fields = fields.map((field, index) =>
      field === '?' ? '*' : field === 'L' && index === 5 ? '7' : field,
    );
    this.isHourly = /^(\*|\*\/1|0\/1|0-23)$/.test(this.fields[this.isQuartz ? 2 : 1] ?? '');
    try {
      // Croner would take Quartz's 8 for Sunday.
      if (this.isQuartz && /(^|[,-])8/.test(fields[5] ?? '')) throw new Error('there is no weekday 8');
      const options = { utcOffset: 0, alternativeWeekdays: this.isQuartz, sloppyRanges: true };
      this.pattern = new Pattern(this.fields.join(' '), options);
    } catch (error) {
      const reason = messageOf(error).replace(/^CronPattern: |\.$/g, '');
      throw new TarnError('invalid', `"${text}" is not a cron expression: ${reason}.`, {
        hint: this.isQuartz
          ? 'Six fields are read as Quartz: seconds first, and weekdays from 1 (Sunday) to 7.'
          : FIELDS_RULE,
      });
    }
    if (this.nextWall(0) === undefined) {
      throw new TarnError('invalid', `"${text}" names a day that never comes.`, { hint: FIELDS_RULE });
    }
  }

  /** The first slot after this instant, if there is one. */
  next(after: number): number | undefined {
    const offsets = new Set([after - NEARBY_MS, after + NEARBY_MS].map((at) => this.zone.offsetAt(at)));
    const slots = [...offsets].flatMap((offset) => this.firstSlot(after + offset, after) ?? []);
    return slots.length > 0 ? Math.min(...slots) : undefined;
  }

  /** The first `most` slots that are later than `after`, and no later than `until`. */
  slots(after: number, until: number, most: number): number[] {
    const slots: number[] = [];
    while (slots.length < most) {
      const slot = this.next(slots.at(-1) ?? after);
      if (slot === undefined || slot > until) break;
      slots.push(slot);
    }
    return slots;
  }

  /** The last of those slots. It is found by halving, since a long absence may have passed millions. */
  latest(after: number, until: number): number | undefined {
    let latest = this.slots(after, until, 1)[0];
    for (let end = until; latest !== undefined && latest < end;) {
      const middle: number = Math.floor((latest + end) / 2);
      const [later] = this.slots(middle, end, 1);
      if (later === undefined) end = middle;
      else latest = later;
    }
    return latest;
  }

  private firstSlot(fromWall: number, after: number): number | undefined {
    for (let wall = this.nextWall(fromWall); wall !== undefined; wall = this.nextWall(wall)) {
      const instants = this.zone.instantsOf(wall);
      // A job for every hour follows real time. One for a time of day runs once that day, whatever the clocks do.
      const slots = this.isHourly ? instants : [instants[0] ?? this.zone.instantBeforeChange(wall)];
      const slot = slots.find((candidate) => candidate > after);
      if (slot !== undefined) return slot;
    }
    return undefined;
  }

  private nextWall(after: number): number | undefined {
    return this.pattern.nextRun(new Date(after))?.getTime();
  }
}
