import type { Session } from '../compute/session.ts';
import { identifier, literal, relation, subquery } from '../compute/sql.ts';
import { requireSelect } from '../compute/statement.ts';
import { TarnError } from '../errors.ts';
import { type Column, findColumn } from '../lake/schema/column-type.ts';
import { conform } from '../lake/schema/convert.ts';
import { describeColumns } from '../lake/schema/describe.ts';
import { evolve } from '../lake/schema/evolve.ts';
import type { Snapshot } from '../lake/snapshot.ts';
import type { Write } from '../lake/write.ts';
import { pickColumns } from '../lake/writer/layout.ts';
import type { SnapshotRule } from '../plan/step.ts';
import type { TableName } from '../table-name.ts';

// dbt's snapshots (slowly changing dimensions of type 2). "Version" here is one state of one row.

const OWN_COLUMN = /^dbt_(scd_id|updated_at|valid_from|valid_to|is_deleted)$/i;
const SOURCE = '__tarn_source';

export interface Observation {
  table: TableName;
  rule: SnapshotRule;
  /** Bound in the session under the table's name. */
  current: Snapshot | undefined;
  select: string;
  time: Date;
}

/** The write that closes the versions which `select` no longer gives, and opens those that are new. */
export async function snapshotWrite(
  session: Session,
  { table, rule, current, select, time }: Observation,
): Promise<Pick<Write, 'select' | 'mode'>> {
  const incoming = await describeColumns(session, select);
  refuseMisfit(table, incoming, current);
  // A column's name is quoted; as in dbt, anything else is an expression.
  const code = (text: string) => (findColumn(incoming, text) ? identifier(text) : `(${text})`);
  const now = `${literal(time.toISOString())}::TIMESTAMP`;
  const keys = rule.key.map(code);
  const keyed = `struct_pack(${keys.map((key, index) => `k${index} := ${key}`).join(', ')}) AS __key`;
  const stored = current?.schema.filter(({ name }) => !OWN_COLUMN.test(name));
  const columns = stored ? evolve(table, stored, incoming, 'evolve') : incoming;
  const source = `SELECT *, ${keyed}, ${rule.updatedAt ? code(rule.updatedAt) : now} AS __time
FROM (SELECT ${conform(incoming, columns).join(', ')} FROM ${subquery(select)})`;
  await session.run(`CREATE TEMP TABLE ${SOURCE} AS ${await requireSelect(session, source)}`);
  await refuseBadRows(session, table, rule);

  const marksDeletions = rule.hardDeletes === 'new_record';
  const hadDeletions = current && findColumn(current.schema, 'dbt_is_deleted');
  const data = columns.map(({ name }) => identifier(name)).join(', ');
  const opened = (from: string, at: string, deleted: 'True' | 'False') => {
    const identity = [...keys, at].map((part) => `coalesce(${part}::VARCHAR, '')`).join(" || '|' || ");
    const flag = marksDeletions || hadDeletions ? `, '${deleted}' AS dbt_is_deleted` : '';
    return `SELECT ${data}, md5(${identity}) AS dbt_scd_id, ${at} AS dbt_updated_at, ${at} AS dbt_valid_from,
nullif(${at}, ${at}) AS dbt_valid_to${flag} FROM ${from}`;
  };
  if (!current || !stored) return { select: opened(SOURCE, '__time', 'False'), mode: { kind: 'overwrite' } };

  const wasDeleted = hadDeletions ? "coalesce(old.dbt_is_deleted = 'True', false)" : 'false';
  const own = current.schema.filter(({ name }) => OWN_COLUMN.test(name)).map(({ name }) => identifier(name));
  const endings = ['SELECT __key, __time FROM arrived'];
  if (rule.hardDeletes !== 'ignore') endings.push(`SELECT __key, ${now} FROM gone`);
  const openings = [
    opened('arrived', '__time', 'False'),
    ...(marksDeletions ? [opened('gone', now, 'True')] : []),
  ];
  // The write replaces by id, and a row that returns with its old time has its old id: such twins are written again.
  const changes = `WITH history AS (
  SELECT *, ${keyed} FROM (SELECT ${[...conform(stored, columns), ...own].join(', ')} FROM ${relation(table)})
), standing AS (FROM history WHERE dbt_valid_to IS NULL),
arrived AS (
  SELECT fresh.* FROM ${SOURCE} AS fresh LEFT JOIN standing AS old ON fresh.__key IS NOT DISTINCT FROM old.__key
  WHERE old.dbt_scd_id IS NULL OR ${wasDeleted} OR ${hasChanged(table, rule, incoming, stored)}
), gone AS (
  SELECT old.* FROM standing AS old ANTI JOIN ${SOURCE} AS fresh ON fresh.__key IS NOT DISTINCT FROM old.__key
  WHERE NOT ${wasDeleted}
), endings AS (${endings.join(' UNION ALL ')}),
openings AS (${openings.join(' UNION ALL ')}),
closed AS (
  SELECT old.* REPLACE (coalesce(old.dbt_valid_to, endings.__time) AS dbt_valid_to),
    old.dbt_valid_to IS NULL AND endings.__time IS NOT NULL AS __ends
  FROM history AS old LEFT JOIN endings ON old.__key IS NOT DISTINCT FROM endings.__key
)
SELECT * EXCLUDE (__key, __ends) FROM closed
WHERE dbt_scd_id IN (SELECT dbt_scd_id FROM closed WHERE __ends UNION ALL SELECT dbt_scd_id FROM openings)
UNION ALL BY NAME FROM openings`;
  return { select: changes, mode: { kind: 'replace', key: ['dbt_scd_id'] } };
}

function hasChanged(
  table: TableName,
  { compare }: SnapshotRule,
  incoming: Column[],
  stored: Column[],
): string {
  if (compare === 'timestamp') return 'old.dbt_valid_from < fresh.__time';
  const checked =
    compare === 'all' ? incoming : pickColumns(incoming, compare, `${table} cannot check the column`);
  // As in dbt, a new column to check gives every row a new version.
  if (checked.some(({ name }) => !findColumn(stored, name))) return 'true';
  return checked
    .map(({ name }) => `old.${identifier(name)} IS DISTINCT FROM fresh.${identifier(name)}`)
    .join(' OR ');
}

function refuseMisfit(table: TableName, incoming: Column[], current: Snapshot | undefined): void {
  const taken = incoming.find(({ name }) => OWN_COLUMN.test(name));
  if (taken) {
    throw new TarnError('invalid', `The snapshot ${table} adds the column ${taken.name} itself.`, {
      hint: 'Rename it in the SELECT, or leave it out.',
    });
  }
  if (current && !findColumn(current.schema, 'dbt_scd_id')) {
    throw new TarnError('invalid', `${table} already exists, and is not a snapshot.`, {
      hint: 'Give the snapshot another name.',
    });
  }
}

async function refuseBadRows(session: Session, table: TableName, rule: SnapshotRule): Promise<void> {
  const values = rule.key.map((_, index) => `coalesce(left(__key.k${index}::VARCHAR, 80), 'NULL')`);
  const [bad] = await session.rows<{ shown: string[]; rows: string }>(
    `SELECT any_value([${values.join(', ')}]) AS shown, count(*) AS rows FROM ${SOURCE}
     GROUP BY __key HAVING count(*) > 1 OR count(__time) = 0 LIMIT 1`,
  );
  if (!bad) return;
  const key = rule.key.map((name, index) => `${name} = ${bad.shown[index]}`).join(', ');
  throw Number(bad.rows) > 1
    ? new TarnError('invalid', `${bad.rows} rows for the snapshot ${table} have the same key: ${key}.`, {
        hint: 'A snapshot takes one row for each key. Its history is as it was.',
      })
    : new TarnError('invalid', `The row with ${key} has no ${rule.updatedAt}, so ${table} cannot date it.`, {
        hint: 'Fill it in with coalesce(), or use the check strategy.',
      });
}
