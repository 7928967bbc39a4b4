import type { Session } from '../../compute/session.ts';
import { identifier, subquery } from '../../compute/sql.ts';
import { requireSelect } from '../../compute/statement.ts';
import { type Problem, TarnError } from '../../errors.ts';
import type { SeedStep } from '../../plan/step.ts';
import type { Part, ReadContext } from '../../sources/readers/part.ts';
import { readFiles, warningsOf } from '../../sources/readers/read-files.ts';
import { agreeColumns } from '../../sources/typing/columns.ts';
import { fold } from '../../sources/typing/names.ts';
import { suggest } from '../../suggest.ts';

/** A SELECT of a seed's rows. A seed is written by hand, so one bad line fails it whole. */
export async function selectSeed(
  step: SeedStep,
  path: string,
  context: ReadContext & { warn(warnings: Problem[]): void },
): Promise<string> {
  const { file, delimiter } = step;
  const { session } = context;
  const seed = { path };
  const layout = {
    skip_rows: 0,
    header_rows: 1,
    footer_rows: 0,
    text_columns: Object.keys(step.columnTypes),
  };
  const read = await readFiles([seed], { keep: 'columns', format: 'csv', delimiter, ...layout }, context);
  const { parts, unreadable } = read;
  // The hints name options that only sources have.
  context.warn(warningsOf(read, seed).map(({ line, message }) => ({ file, line, message })));
  const [[problem], [part]] = [unreadable.values(), parts];
  if (!part?.fields.fields.length) {
    throw new TarnError('invalid', problem?.message ?? 'The seed has no header line.', { ...problem, file });
  }
  await refuseRejects(session, part, file);

  const types = new Map(Object.entries(step.columnTypes).map(([name, type]) => [fold(name), type]));
  const [{ rows, columns } = { rows: '', columns: [] }] = agreeColumns([part.fields], [], []);
  const names = columns.map(({ name }) => fold(name));
  const unknown = [...types.keys()].find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new TarnError('invalid', `column_types names "${unknown}", which the seed lacks.`, {
      file,
      hint: suggest(unknown, names) ?? `Its columns are ${names.join(', ')}.`,
    });
  }
  const values: string[] = [];
  for (const column of columns) {
    const declared = types.get(fold(column.name));
    if (declared) await refuseMisfits(session, { ...column, type: declared }, rows, file);
    const type =
      declared ?? (step.narrowsIntegers && (await fitsInteger(session, column.sql, rows)) && 'INTEGER');
    values.push(`${type ? `CAST(${column.sql} AS ${type})` : column.sql} AS ${identifier(column.name)}`);
  }
  return requireSelect(
    session,
    `SELECT ${values.join(', ')} FROM ${subquery(rows)} AS seed ORDER BY seed.ordinal`,
  );
}

async function fitsInteger(session: Session, sql: string, rows: string): Promise<boolean> {
  const values = `SELECT ${sql} AS value FROM ${subquery(rows)}`;
  const [column] = await session.describe(values);
  if (column?.type.toString() !== 'BIGINT') return false;
  return (
    (await session.count(`FROM ${subquery(values)} WHERE value NOT BETWEEN -2147483648 AND 2147483647`)) === 0
  );
}

async function refuseRejects(
  session: Session,
  { rejects, accounts }: Part<unknown>,
  file: string,
): Promise<void> {
  if (accounts.every(({ rejected }) => rejected === 0)) return;
  const [first] = await session.rows<{ line: string; reject_reason: string }>(
    `SELECT line, reject_reason FROM ${subquery(rejects)} ORDER BY line LIMIT 1`,
  );
  throw new TarnError('invalid', `A line of the seed cannot be read: ${first?.reject_reason}`, {
    file,
    line: Number(first?.line),
    hint: 'Correct the line. Nothing of the seed was loaded.',
  });
}

/** A cast would round 19.99 to fit an INTEGER, and cut the time off to fit a DATE. */
async function refuseMisfits(
  session: Session,
  { name, sql, type }: { name: string; sql: string; type: string },
  rows: string,
  file: string,
): Promise<void> {
  const typed = `TRY_CAST(${sql} AS ${type})`;
  const [column] = await session.describe(await requireSelect(session, `SELECT CAST(NULL AS ${type})`));
  const resolved = column?.type.toString() ?? '';
  const wider = /INT(EGER)?$|^DECIMAL/.test(resolved) ? 'DOUBLE' : resolved === 'DATE' && 'TIMESTAMP';
  const altered = wider ? `TRY_CAST(${sql} AS ${wider}) <> TRY_CAST(${typed}::VARCHAR AS ${wider})` : 'false';
  const [misfit] = await session.rows<{ ordinal: string; value: string }>(
    await requireSelect(
      session,
      `SELECT ordinal, left(${sql}, 80) AS value FROM ${subquery(rows)}
       WHERE ${sql} IS NOT NULL AND (${typed} IS NULL OR ${altered}) ORDER BY ordinal LIMIT 1`,
    ),
  );
  if (!misfit) return;
  throw new TarnError(
    'invalid',
    `Row ${misfit.ordinal} has "${misfit.value}" for ${name}, which ${type} cannot hold.`,
    {
      file,
      hint: 'Correct the value, or its type under column_types.',
    },
  );
}
