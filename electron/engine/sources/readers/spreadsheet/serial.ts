const DAY = 86_400_000;
const EPOCH_1900 = Date.UTC(1899, 11, 30);
const EPOCH_1904 = Date.UTC(1904, 0, 1);
const YEAR_10000 = Date.UTC(10_000, 0, 1);

/** A date serial as `2024-03-01 10:30:00`, to Excel's precision of a millisecond. Nothing if it is out of range. */
export function serialText(serial: number, is1904: boolean): string | undefined {
  const elapsed = Math.round(serial * DAY);
  const days = Math.floor(elapsed / DAY);
  const time = (is1904 ? EPOCH_1904 : EPOCH_1900) + elapsed;
  if (serial < 0 || time >= YEAR_10000) return undefined;
  // The 1900 system counts a 29 February 1900, which never was. The days before it are one behind.
  const isBehind = !is1904 && days < 60;
  const date =
    !is1904 && days === 60 ? '1900-02-29' : new Date(time + (isBehind ? DAY : 0)).toISOString().slice(0, 10);
  return `${date} ${clockOf(elapsed % DAY)}`;
}

/** A number of days as `09:30:00`, or `36:15:00` when it is more than one. */
export function clockText(days: number): string {
  return `${days < 0 ? '-' : ''}${clockOf(Math.round(Math.abs(days) * DAY))}`;
}

/** The serial of a moment's UTC date and time, in the 1900 system. */
export function toSerial(moment: Date): number {
  const serial = (moment.getTime() - EPOCH_1900) / DAY;
  return serial < 61 ? serial - 1 : serial;
}

function clockOf(milliseconds: number): string {
  const pad = (number: number, digits = 2) => String(Math.floor(number)).padStart(digits, '0');
  const seconds = milliseconds / 1000;
  const fraction = milliseconds % 1000 ? `.${pad(milliseconds % 1000, 3)}` : '';
  return `${pad(seconds / 3600)}:${pad((seconds / 60) % 60)}:${pad(seconds % 60)}${fraction}`;
}
