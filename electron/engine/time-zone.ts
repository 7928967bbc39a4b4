import { DAY_MS } from './days.ts';
import { TarnError } from './errors.ts';

/** Clocks change on a quarter of an hour, so one look-up serves all of it. */
const QUARTER_MS = 900_000;

/** Converts between instants and wall times. A wall time is what the zone's clocks show, counted as if it were UTC. */
export class TimeZone {
  private readonly format: Intl.DateTimeFormat | undefined;
  private readonly offsets = new Map<number, number>();

  constructor(readonly name: string) {
    // The usual zone needs no rules, and the first formatter of a process is slow to make.
    if (name === 'UTC') return;
    try {
      this.format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
    } catch {
      throw new TarnError('invalid', `"${name}" is not a time zone.`, {
        hint: 'Write a name such as UTC, Europe/Berlin or America/New_York.',
      });
    }
  }

  offsetAt(instant: number): number {
    if (!this.format) return 0;
    const quarter = Math.floor(instant / QUARTER_MS);
    const known = this.offsets.get(quarter);
    if (known !== undefined) return known;
    const [, sign, hours = 0, minutes = 0] = /GMT([-+−])(\d+):(\d+)/.exec(this.format.format(instant)) ?? [];
    const offset = (sign === '+' || !sign ? 1 : -1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
    if (this.offsets.size > 1000) this.offsets.clear();
    this.offsets.set(quarter, offset);
    return offset;
  }

  /** When the clocks show this time: twice if they go back over it, and never if they jump it. */
  instantsOf(wall: number): number[] {
    const offsets = new Set([this.offsetAt(wall - DAY_MS), this.offsetAt(wall + DAY_MS)]);
    return [...offsets].map((offset) => wall - offset).filter((at) => at + this.offsetAt(at) === wall);
  }

  /** When the clocks would have shown this time, had they not just changed. */
  instantBeforeChange(wall: number): number {
    return wall - this.offsetAt(wall - DAY_MS);
  }

  /** Such as `2026-03-29 03:30:00`. */
  timeAt(instant: number): string {
    return new Date(instant + this.offsetAt(instant)).toISOString().slice(0, 19).replace('T', ' ');
  }

  dateAt(instant: number): string {
    return this.timeAt(instant).slice(0, 10);
  }
}
