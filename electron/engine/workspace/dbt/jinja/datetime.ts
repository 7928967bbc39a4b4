import { Moment } from './operators.ts';
import { callable, fault, instance, own, str, type Value } from './values.ts';

// The part of Python's datetime that models use. Every time is in UTC.

type Kind = 'date' | 'naive' | 'aware';

const DAY = 86_400_000;
const UNITS = {
  days: DAY,
  seconds: 1000,
  microseconds: 0.001,
  milliseconds: 1,
  minutes: 60_000,
  hours: 3_600_000,
  weeks: 7 * DAY,
};
const FIELDS = ['year', 'month', 'day', 'hour', 'minute', 'second', 'microsecond'];
const spans = new WeakSet<Moment>();

function span(time: number): Moment {
  const days = Math.floor(time / DAY);
  const shown = instance(
    `${days} days, ${new Date(time - days * DAY).toISOString().slice(11, 19).replace(/^0/, '')}`,
    {
      days: BigInt(days),
      total_seconds: () => time / 1000,
    },
  );
  const made = new Moment(shown, time, (sign, other) =>
    spans.has(other) ? span(time + sign * other.time) : other.arithmetic(sign, made),
  );
  spans.add(made);
  return made;
}

function strftime(date: Date, format: string): string {
  const [Y = '', m = '', d = '', H = '', M = '', S = '', f = ''] = date.toISOString().split(/\D/);
  const word = (options: Intl.DateTimeFormatOptions) => () =>
    date.toLocaleString('en-US', { ...options, timeZone: 'UTC' });
  const words = {
    B: word({ month: 'long' }),
    b: word({ month: 'short' }),
    A: word({ weekday: 'long' }),
    a: word({ weekday: 'short' }),
  };
  const codes = {
    Y,
    m,
    d,
    H,
    M,
    S,
    f: `${f}000`,
    y: Y.slice(2),
    F: `${Y}-${m}-${d}`,
    T: `${H}:${M}:${S}`,
    '%': '%',
  };
  return format.replace(/%(.)/g, (whole, code: string) => {
    const text = own(codes, code) ?? own(words, code)?.();
    if (text === undefined) throw fault(`strftime's ${whole} is not supported.`);
    return text;
  });
}

function fromFields(fields: (Value | undefined)[], kind: Kind): Moment {
  const [year = 0, month = 1, day, hour, minute, second, micro = 0] = fields.map((field) =>
    Number(field ?? 0),
  );
  return moment(Date.UTC(year, month - 1, day, hour ?? 0, minute ?? 0, second ?? 0, micro / 1000), kind);
}

export function moment(instant: number, kind: Kind): Moment {
  const time = kind === 'date' ? Math.floor(instant / DAY) * DAY : instant;
  const date = new Date(time);
  const fields = strftime(date, '%Y %m %d %H %M %S %f').split(' ').map(BigInt);
  const clock = `%T${time % 1000 ? '.%f' : ''}${kind === 'aware' ? '+00:00' : ''}`;
  const text = (separator: string) => strftime(date, kind === 'date' ? '%F' : `%F${separator}${clock}`);
  const shown = instance(text(' '), {
    ...Object.fromEntries(FIELDS.map((name, index) => [name, fields[index] ?? 0n])),
    strftime: ([format]) => strftime(date, str(format)),
    isoformat: () => text('T'),
    date: () => moment(time, 'date'),
    weekday: () => BigInt((date.getUTCDay() + 6) % 7),
    timestamp: () => time / 1000,
    replace: (_, changed) =>
      fromFields(
        FIELDS.map((name, index) => changed.get(name) ?? fields[index]),
        changed.get('tzinfo') === null ? 'naive' : kind,
      ),
  });
  return new Moment(shown, time, (sign, other) =>
    spans.has(other) ? moment(time + sign * other.time, kind) : span(time - other.time),
  );
}

export function datetimeModule(now: () => number): Value {
  const type = (kind: Kind) =>
    instance(
      '<class>',
      {
        now: ([zone]) => {
          if (zone) throw fault('datetime.now() with a time zone is not supported.');
          return moment(now(), kind);
        },
        utcnow: () => moment(now(), kind),
        today: () => moment(now(), kind),
        fromisoformat: ([text]) => fromFields(str(text).split(/\D/).slice(0, 6), kind),
        strptime: ([text, format]) => {
          if (!/^%Y\W%m\W%d(.%H:%M(:%S)?)?$/.test(str(format)))
            throw fault(`strptime's format ${str(format)} is not supported.`);
          return fromFields(str(text).split(/\D/), kind);
        },
      },
      callable(FIELDS.join(' '), (...fields) => fromFields(fields, kind)),
    );
  const timedelta = callable(Object.keys(UNITS).join(' '), (...counts) =>
    span(Object.values(UNITS).reduce((total, unit, index) => total + unit * Number(counts[index] ?? 0), 0)),
  );
  return instance('<module>', { date: type('date'), datetime: type('naive'), timedelta });
}
