import { type AnySession, requireSelectIn } from '../../compute/any-session.ts';
import { identifier, identifiers, literal, subquery } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import { type Backend, backendOf } from '../../lake/backend.ts';
import { type Column, findColumn } from '../../lake/schema/column-type.ts';
import { evolve } from '../../lake/schema/evolve.ts';
import type { Snapshot } from '../../lake/snapshot.ts';
import type { Table } from '../../lake/table.ts';
import type { StagedWrite, Write } from '../../lake/write.ts';
import { pickColumns } from '../../lake/writer/layout.ts';
import type { SnapshotRule } from '../../plan/step.ts';
import type { TableName } from '../../table-name.ts';

// dbt's snapshots (slowly changing dimensions of type 2). "Version" here is one state of one row.

const OWN_COLUMN = /^dbt_(scd_id|updated_at|valid_from|valid_to|is_deleted)$/i;

export interface Observation {
  table: Table;
  rule: SnapshotRule;
  /** Bound in the session under the table's name. */
  current: Snapshot | undefined;
  select: string;
  time: Date;
}

type Rows = Pick<Write, 'select' | 'mode'>;

/** The observed rows, held in the relation `source` with their key (`__key0` and so on) and `__time`. */
interface Held {
  source: string;
  incoming: Column[];
  /** The table's data columns before the write, and after it. */
  stored: Column[] | undefined;
  columns: Column[];
  keys: string[];
  now: string;
}

/** Stages the write that closes the versions which `select` no longer gives, and opens those that are new. */
export async function stageSnapshot(
  session: AnySession,
  observation: Observation,
  stage: (rows: Rows) => Promise<StagedWrite>,
): Promise<StagedWrite> {
  const { table, rule, current, select, time } = observation;
  const backend = await backendOf(session);
  const incoming = await backend.describe(select);
  refuseMisfit(table.name, incoming, current);
  // A column's name is quoted; as in dbt, anything else is an expression.
  const code = (text: string) => (findColumn(incoming, text) ? identifier(text) : `(${text})`);
  const now = `CAST(${literal(time.toISOString().slice(0, -1))} AS TIMESTAMP)`;
  const keys = rule.key.map(code);
  const stored = current?.schema.filter(({ name }) => !OWN_COLUMN.test(name));
  const columns = stored
    ? evolve(table.name, stored, backend.recognize(incoming, stored), 'evolve')
    : incoming;
  const observed = `SELECT *, ${keyed(keys)}, ${rule.updatedAt ? code(rule.updatedAt) : now} AS __time
FROM (SELECT ${backend.conform(incoming, columns).join(', ')} FROM ${subquery(select)})`;
  return table.holding(session, await requireSelectIn(session, observed), async (source) => {
    await refuseBadRows(session, source, table.name, rule);
    return stage(versionsToWrite(backend, observation, { source, incoming, stored, columns, keys, now }));
  });
}

function keyed(keys: string[]): string {
  return keys.map((key, index) => `${key} AS __key${index}`).join(', ');
}

function keyNames({ key }: SnapshotRule): string[] {
  return key.map((_, index) => `__key${index}`);
}

function versionsToWrite(
  backend: Backend,
  { table, rule, current }: Observation,
  { source, incoming, stored, columns, keys, now }: Held,
): Rows {
  const marksDeletions = rule.hardDeletes === 'new_record';
  const hadDeletions = current && findColumn(current.schema, 'dbt_is_deleted');
  const hasFlag = marksDeletions || hadDeletions;
  const data = identifiers(columns.map(({ name }) => name));
  const opened = (from: string, at: string, deleted: 'True' | 'False') => {
    const identity = [...keys, at].map((part) => `coalesce(CAST(${part} AS STRING), '')`).join(" || '|' || ");
    return `SELECT ${data}, md5(${identity}) AS dbt_scd_id, ${at} AS dbt_updated_at, ${at} AS dbt_valid_from,
nullif(${at}, ${at}) AS dbt_valid_to${hasFlag ? `, '${deleted}' AS dbt_is_deleted` : ''} FROM ${from}`;
  };
  if (!current || !stored) return { select: opened(source, '__time', 'False'), mode: { kind: 'overwrite' } };

  const wasDeleted = hadDeletions ? "coalesce(old.dbt_is_deleted = 'True', false)" : 'false';
  const own = current.schema.filter(({ name }) => OWN_COLUMN.test(name)).map(({ name }) => identifier(name));
  const key = keyNames(rule);
  const sameKey = (other: string) =>
    key.map((name) => `old.${name} IS NOT DISTINCT FROM ${other}.${name}`).join(' AND ');
  const endings = [`SELECT ${key.join(', ')}, __time FROM arrived`];
  if (rule.hardDeletes !== 'ignore') endings.push(`SELECT ${key.join(', ')}, ${now} FROM gone`);
  const openings = [
    opened('arrived', '__time', 'False'),
    ...(marksDeletions ? [opened('gone', now, 'True')] : []),
  ];
  const flag = hasFlag ? `, ${hadDeletions ? 'dbt_is_deleted' : 'NULL'} AS dbt_is_deleted` : '';
  // The write replaces by id, and a row that returns with its old time has its old id: such twins are written again.
  const changes = `WITH history AS (
  SELECT *, ${keyed(keys)}
  FROM (SELECT ${[...backend.conform(stored, columns), ...own].join(', ')} FROM ${backend.relation(table.name)})
), standing AS (SELECT * FROM history WHERE dbt_valid_to IS NULL),
arrived AS (
  SELECT fresh.* FROM ${source} AS fresh LEFT JOIN standing AS old ON ${sameKey('fresh')}
  WHERE old.dbt_scd_id IS NULL OR ${wasDeleted} OR ${hasChanged(table.name, rule, incoming, stored)}
), gone AS (
  SELECT old.* FROM standing AS old ANTI JOIN ${source} AS fresh ON ${sameKey('fresh')}
  WHERE NOT ${wasDeleted}
), endings AS (${endings.join(' UNION ALL ')}),
openings AS (${openings.join(' UNION ALL ')}),
closed AS (
  SELECT old.*, coalesce(old.dbt_valid_to, endings.__time) AS __valid_to,
    old.dbt_valid_to IS NULL AND endings.__time IS NOT NULL AS __ends
  FROM history AS old LEFT JOIN endings ON ${sameKey('endings')}
)
SELECT ${data}, dbt_scd_id, dbt_updated_at, dbt_valid_from, __valid_to AS dbt_valid_to${flag} FROM closed
WHERE dbt_scd_id IN (SELECT dbt_scd_id FROM closed WHERE __ends UNION ALL SELECT dbt_scd_id FROM openings)
UNION ALL SELECT * FROM openings`;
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

async function refuseBadRows(
  session: AnySession,
  source: string,
  table: TableName,
  rule: SnapshotRule,
): Promise<void> {
  const values = keyNames(rule).map((name, index) => `left(CAST(${name} AS STRING), 80) AS k${index}`);
  const [bad] = await session.rows<Record<string, string | null>>(
    `SELECT ${values.join(', ')}, count(*) AS n FROM ${source} AS observed
     GROUP BY ${keyNames(rule).join(', ')} HAVING count(*) > 1 OR count(__time) = 0 LIMIT 1`,
  );
  if (!bad) return;
  const key = rule.key.map((name, index) => `${name} = ${bad[`k${index}`] ?? 'NULL'}`).join(', ');
  throw Number(bad.n) > 1
    ? new TarnError('invalid', `${bad.n} rows for the snapshot ${table} have the same key: ${key}.`, {
        hint: 'A snapshot takes one row for each key. Its history is as it was.',
      })
    : new TarnError('invalid', `The row with ${key} has no ${rule.updatedAt}, so ${table} cannot date it.`, {
        hint: 'Fill it in with coalesce(), or use the check strategy.',
      });
}
