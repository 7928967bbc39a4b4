import { literal, literalList } from '../../../compute/sql.ts';
import { matches } from './number-spellings.ts';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export const DATE = String.raw`[1-9]\d{3}-\d\d-\d\d`;
// No offset, which a TIMESTAMP would drop.
export const TIMESTAMP = String.raw`${DATE}[T ]([01]\d|2[0-3]):\d\d(:\d\d(\.\d{1,6})?)?`;

export const INSTANT = String.raw`${DATE}[T ]([01]\d|2[0-3]):\d\d:\d\d(\.\d{1,6})?(Z|[+-](0\d|1[0-4]):[0-5]\d)`;

const YEAR = String.raw`[1-9]\d{3}`;
const MONTH = String.raw`(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|nov(ember)?|dec(ember)?)\.?`;
const WEEKDAY = String.raw`(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?,? `;
const DAY = String.raw`\d\d?(st|nd|rd|th|\.)?`;
const MINUTES = String.raw`:[0-5]\d(:[0-5]\d(\.\d{1,6}0*)?)?`;
const CLOCK = String.raw`(t|,? +)(([01]?\d|2[0-3])${MINUTES}|(0?[1-9]|1[0-2])${MINUTES}\pZ?[ap]m)`;
const ZONE = String.raw` ?(z|utc|gmt|[+-](0\d|1[0-4])(:?[0-5]\d)?( utc)?)`;

const named = (year: string) => `(${WEEKDAY})?(${DAY}[-/ ]${MONTH}|${MONTH}[-/ ]${DAY})(, ?|[-/ ])${year}`;
const separated = (...parts: string[]) =>
  ['-', '/', String.raw`\. ?`].map((mark) => parts.join(mark)).join('|');
const PART = String.raw`\d\d?`;

/** `fixed` and `named` dates show their order. `short` ones lack a century, and `code` ones may not be dates at all. */
const STYLES = {
  fixed: `${separated(YEAR, PART, PART)}|${YEAR}[-/ ]${MONTH}[-/ ]${PART}|${named(YEAR)}`,
  named: named(String.raw`\d\d`),
  long: separated(PART, PART, YEAR),
  short: String.raw`${PART}/${PART}/\d\d`,
  code: String.raw`\d\d-\d\d-\d\d|\d\d\.\d\d\.\d\d`,
};

/** Every date that `dateKinds` knows, in lower case. */
export const ANY_DATE = `(${Object.values(STYLES).join('|')})(${CLOCK}(${ZONE})?)?`;

// A format with a two-digit year comes first, because %Y would take 25 for the year 25.
const FORMATS: Record<DateOrder, string[]> = {
  dmy: ['%d %m %y', '%d %m %Y', '%d %b %y', '%d %b %Y', '%b %d %y', '%b %d %Y'],
  mdy: ['%m %d %y', '%m %d %Y', '%d %b %y', '%d %b %Y', '%b %d %y', '%b %d %Y'],
  ymd: ['%y %m %d', '%y %b %d', '%d %b %Y', '%b %d %y', '%b %d %Y'],
};

function dayOf(value: string, order: DateOrder): string {
  const date = `regexp_replace(lower(${value}), ${literal(String.raw`^${WEEKDAY}|(t|,? +)\d\d?:.*`)}, '', 'g')`;
  const short = String.raw`regexp_replace(${date}, '(\d)(?:st|nd|rd|th)|([a-z]{3})[a-z]*', '\1\2', 'g')`;
  const words = `regexp_replace(${short}, '[-/., ]+', ' ', 'g')`;
  return String.raw`CASE WHEN regexp_matches(${value}, '^\d{4}') THEN try_strptime(${words}, ['%Y %m %d', '%Y %b %d'])
    ELSE try_strptime(${words}, ${literalList(FORMATS[order])}) END`;
}

/** SQL for the date and time as a TIMESTAMP, which is in UTC if the value has an offset. */
export function moment(value: string, order: DateOrder): string {
  const part = (pattern: string) => `regexp_extract(lower(${value}), ${literal(pattern)}, 1)`;
  const number = (pattern: string) => `coalesce(TRY_CAST(${part(pattern)} AS INTEGER), 0)`;
  const hour = number(String.raw`(\d\d?):`);
  const hours = String.raw`CASE ${part(String.raw`\d\pZ?([ap])m`)} WHEN 'a' THEN ${hour} % 12 WHEN 'p' THEN ${hour} % 12 + 12 ELSE ${hour} END`;
  const rest = `coalesce(epoch_us(TRY_CAST('00' || nullif(${part(String.raw`\d(:[\d:.]+)`)}, '') AS TIME)), 0)`;
  const offset = String.raw`(${number(String.raw`:.*[+-](\d\d)`)} * 60 + ${number(String.raw`:.*[+-]\d\d:?(\d\d)`)})
    * CASE WHEN regexp_matches(${value}, ':.*-') THEN -1 ELSE 1 END`;
  return `(${dayOf(value, order)} + to_minutes(${hours} * 60 - ${offset}) + to_microseconds(${rest}))`;
}

/**
 * WHEN clauses that name a date's kind as `date|orders|home|style`: the orders in which it exists, none if it
 * shows its own. The style is `same` where day and month are equal, so that their order changes nothing.
 */
export function dateKinds(value: string): string {
  const lower = `lower(${value})`;
  const spelt = (dates: string) => matches(lower, `(${dates})(${CLOCK}(${ZONE})?)?`);
  const home = `CASE WHEN NOT contains(${value}, ':') THEN 'date'
    WHEN regexp_matches(${lower}, ${literal(`${CLOCK}${ZONE}$`)}) THEN 'instant' ELSE 'timestamp' END`;
  const orders = DATE_ORDERS.map(
    (order) => `CASE WHEN ${dayOf(value, order)} IS NOT NULL THEN '${order}' END`,
  );
  const existing = `nullif(concat_ws(' ', ${orders.join(', ')}), '')`;
  const style = `CASE WHEN ${spelt(STYLES.short)} THEN 'short' WHEN ${spelt(STYLES.code)} THEN 'code'
    WHEN ${dayOf(value, 'dmy')} = ${dayOf(value, 'mdy')} THEN 'same' ELSE 'long' END`;
  return `WHEN ${spelt(`${STYLES.fixed}|${STYLES.named}`)} THEN CASE WHEN ${dayOf(value, 'dmy')} IS NULL THEN 'text'
      ELSE 'date||' || ${home} || CASE WHEN ${spelt(STYLES.fixed)} THEN '|fixed' ELSE '|named' END END
    WHEN ${spelt(`${STYLES.long}|${STYLES.short}|${STYLES.code}`)}
      THEN coalesce('date|' || ${existing} || '|' || ${home} || '|' || ${style}, 'text')`;
}
