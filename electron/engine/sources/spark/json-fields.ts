import type { SparkSession } from '../../compute/spark/session.ts';
import { literalList, subquery } from '../../compute/sql.ts';
import type { Payload } from '../readers/part.ts';
import { outlineOf } from '../typing/json/fields.ts';
import { itemsOf, NUMBER, SPACE, STRING, VALUE } from './json-grammar.ts';
import { fieldValue, keysOf } from './json-values.ts';
import { NeedsLocal } from './needs-local.ts';
import { judgeNumbers, numberKind } from './numbers.ts';
import { examine } from './records.ts';
import { bind, contains, extractAll, replaceAll } from './sql.ts';

// Spark reduces every record to its layout: the keys, with one stand-in for each kind of value. The distinct
// layouts are few, and go through the code that types local records, so both engines decide alike.

const MAX_LAYOUTS = 20_000;
const MAX_LAYOUT_LENGTH = 1 << 16;
const STAND_INS = { integer: '0', long: `${2n ** 60n}`, double: '0.5', text: '9'.repeat(30) };

export function jsonPayload(spark: SparkSession, paths: readonly string[]): Payload {
  return {
    record: 'text',
    async fields(session, rows) {
      const layouts = await layoutsOf(spark, paths, rows);
      const { outline } = await outlineOf(
        session,
        `SELECT unnest(${literalList(layouts)}::VARCHAR[]) AS text, unnest(range(${layouts.length})) AS place`,
      );
      const numbers = await judgeNumbers(session, layouts.flatMap(numbersLeftIn));
      const respelt = new Map(
        numbers.map(({ number, home, shortest }) => [number, home === 'text' ? `"${number}"` : shortest]),
      );
      const { fields } = outline;
      const items = `SELECT file, ordinal, ${itemsOf('text')} AS items_0 FROM ${subquery(rows)}`;
      return {
        fields,
        convert: (shapes) => ({
          rows: `SELECT *, ${keysOf(0)} AS keys_0 FROM ${subquery(items)}`,
          values: fields.map(({ spellings, shape }, at) =>
            fieldValue(spellings, shapes[at] ?? shape, { depth: 0, respelt }),
          ),
        }),
      };
    },
  };
}

/** In the order in which they first appear. */
async function layoutsOf(spark: SparkSession, paths: readonly string[], rows: string): Promise<string[]> {
  const records = `SELECT ${layoutOf('text')} AS record, min(struct(file, ordinal)) AS place FROM ${subquery(rows)} GROUP BY 1`;
  // Taken a field at a time, optional fields do not multiply. Keys that bear on each other stay together.
  const parts = bind(
    'members',
    extractAll('substring(record, 2)', `${STRING}:${VALUE}`),
    `IF(size(array_distinct(transform(members, member -> lower(substring_index(member, '":', 1))))) < size(members)
       OR exists(members, member -> ${contains('member', String.raw`^"(\d+"|[^"]*\\)`)}),
     array(record), transform(members, member -> '{' || member || '}'))`,
  );
  const found = await examine<{ layout: string }>(
    spark,
    paths,
    `SELECT left(layout, ${MAX_LAYOUT_LENGTH}) AS layout
     FROM (SELECT place, posexplode(${parts}) AS (position, layout) FROM ${subquery(records)}) AS parts
     GROUP BY parts.layout ORDER BY min(struct(place, position)) LIMIT ${MAX_LAYOUTS}`,
  );
  if (found.length === MAX_LAYOUTS || found.some(({ layout }) => layout.length >= MAX_LAYOUT_LENGTH))
    throw new NeedsLocal('its JSON records are laid out in too many ways to be typed on Spark');
  return found.map(({ layout }) => layout);
}

function layoutOf(text: string): string {
  const emptied = replaceAll(text, `(${STRING})(?=${SPACE}*+:)|(?=("))${STRING}|${SPACE}++`, '$1$2$2');
  const standIn = Object.entries(STAND_INS).map(([kind, number]) => `WHEN '${kind}' THEN '${number}'`);
  const tokens = extractAll(emptied, String.raw`${NUMBER}|(?:${STRING}|[^"\d-]++|-(?!\d))++`);
  const typed = `array_join(transform(${tokens}, token -> IF(${contains('token', String.raw`^-?\d`)},
    ${bind('kind', numberKind('token'), `CASE kind ${standIn.join(' ')} ELSE token END`)}, token)), '')`;
  // An element that repeats the one before it tells nothing. The second pass reaches the lists inside a list.
  const repeats = String.raw`(?<=[\[,])(${VALUE})(?:,\1(?=[,\]]))++|(${STRING})`;
  return replaceAll(replaceAll(typed, repeats, '$1$2'), repeats, '$1$2');
}

/** Those that Spark could not judge. */
function numbersLeftIn(layout: string): string[] {
  const numbers = layout.match(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g) ?? [];
  return numbers.filter((token) => !token.startsWith('"') && !Object.values(STAND_INS).includes(token));
}
