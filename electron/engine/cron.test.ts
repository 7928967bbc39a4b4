import { expect, test } from 'vitest';
import { Cron } from './cron.ts';
import { cronInWords } from './schedule/schedules.ts';
import { TimeZone } from './time-zone.ts';

const cronOf = (text: string, zone = 'UTC') => new Cron(text, new TimeZone(zone));

function slots(text: string, zone: string, after: string, count: number) {
  const found = cronOf(text, zone).slots(Date.parse(after), Infinity, count);
  return found.map((slot) => new Date(slot).toISOString().slice(5, 16));
}

// 1 January 2026 is a Thursday, and the 31st a Saturday.
test.each([
  ['0 6 * * 1', '01-05T06:00'],
  ['0 6 * * 0', '01-04T06:00'],
  ['0 6 * * 7', '01-04T06:00'],
  ['0 6 20 * mon', '01-05T06:00'],
  ['@weekly', '01-04T00:00'],
  ['0 0 6 ? * 1', '01-04T06:00'],
  ['0 0 6 ? * 7', '01-03T06:00'],
  ['0 0 6 ? * L', '01-03T06:00'],
  ['0 0 6 ? * SUN', '01-04T06:00'],
  ['0 0 6 ? * SAT', '01-03T06:00'],
  ['0 0 6 ? * MON-WED', '01-05T06:00'],
  ['0 0 6 ? * 2-4', '01-05T06:00'],
  ['0 0 6 ? * 2/4', '01-02T06:00'],
  ['0 0 6 ? * 6#3', '01-16T06:00'],
  ['0 0 6 ? * 6L', '01-30T06:00'],
  ['0 0 6 L * ?', '01-31T06:00'],
  ['0 0 6 LW * ?', '01-30T06:00'],
  ['0 0 6 17W * ?', '01-16T06:00'],
  ['0 5/20 * * * ?', '01-01T00:05'],
  ['0 0 6 1 JUL ? 2026', '07-01T06:00'],
])('%s next fires on %s', (text, expected) => {
  expect(slots(text, 'UTC', '2026-01-01T00:00Z', 1)).toEqual([expected]);
});

test('an hourly job follows real time when the clocks change', () => {
  expect(slots('30 * * * *', 'Europe/Berlin', '2026-10-24T23:40Z', 3)).toEqual([
    '10-25T00:30',
    '10-25T01:30',
    '10-25T02:30',
  ]);
  expect(slots('30 * * * *', 'Europe/Berlin', '2026-03-28T23:40Z', 2)).toEqual([
    '03-29T00:30',
    '03-29T01:30',
  ]);
});

test('zones west of Greenwich and between the hours', () => {
  expect(slots('30 2 * * *', 'America/New_York', '2026-03-07T00:00Z', 3)).toEqual([
    '03-07T07:30',
    '03-08T07:30',
    '03-09T06:30',
  ]);
  expect(slots('0 9 * * *', 'Asia/Kathmandu', '2026-01-01T00:00Z', 1)).toEqual(['01-01T03:15']);
});

test('the latest of millions of slots is found', () => {
  const latest = cronOf('*/2 * * * * ?').latest(0, Date.parse('2026-05-05T10:00:07.500Z'));
  expect(latest).toBe(Date.parse('2026-05-05T10:00:06Z'));
});

test.each(['', '* * *', '61 * * * *', '0 0 30 2 *', '0 0 6 ? * 0', '0 0 6 ? * 8', '2026-01-01T00:00:00'])(
  '"%s" is refused',
  (text) => expect(() => cronOf(text)).toThrow(/cron expression|never comes/),
);

test('words count weekdays as the expression does', async () => {
  expect(await cronInWords(cronOf('0 6 * * 1'))).toContain('Monday');
  expect(await cronInWords(cronOf('0 0 6 ? * 1'))).toContain('Sunday');
});
