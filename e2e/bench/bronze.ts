import { exactPath, identifier, literal, literalList } from '../../electron/engine/compute/sql.ts';
import type { Engine } from '../../electron/engine/engines.ts';
import type { SourceStep } from '../../electron/engine/plan/step.ts';
import type { TableName } from '../../electron/engine/table-name.ts';
import type { Workload } from './workload.ts';

// What the peers have in place of Tarn's sources: a reader that is told the columns, trusts the input, and hashes nothing.

/** Rows take their numbers from this, because `row_number() over ()` would hold the scan to one thread. */
export const ROW_COUNTER = 'CREATE SEQUENCE row_counter';

const LOADED_AT = `cast(${literal(new Date().toISOString().slice(0, -1))} as timestamp)`;
const NO_TEXT = 'cast(null as string)';

/** The source's table and its table of rejects, which is empty. */
export function bronzeTables(step: SourceStep, workload: Workload, engine: Engine) {
  const added = Object.entries(step.config.add_columns ?? {}).map(([name, sql]) => `, ${sql} as ${name}`);
  const lineage = `'sample/' || file_name as _source_file, '' as _source_hash, ${LOADED_AT} as _loaded_at`;
  const columns = fieldsOf(step).map(({ name }) => identifier(name));
  const loaded = (from: string) => `select ${columns.join(', ')}, _source_row, ${lineage} from (${from})`;
  const blanks = columns.map((name) => `${NO_TEXT} as ${name}`).join(', ');
  const rows =
    step.name === workload.source
      ? `select *${added.join('')} from (${loaded(engine === 'spark' ? onSpark(step) : onDuckdb(step, workload))})`
      : loaded(`select ${blanks}, cast(0 as bigint) as _source_row, '' as file_name where false`);
  const rejects = `select ${NO_TEXT} as raw, ${NO_TEXT} as reject_reason where false`;
  const table = (name: TableName, sql: string) => ({ name, sql, reads: [], isStored: true });
  return [table(step.name, rows), table(step.rejects, rejects)];
}

/** The arguments of `spark.read.load` that give the view `input_files`. */
export function sparkInput(step: SourceStep, { files }: Workload) {
  if (keepsRecords(step)) return { path: files, format: 'text', wholetext: true };
  const schema = fieldsOf(step).map(({ name, type }) => {
    return `${name} ${type.replaceAll('VARCHAR', 'STRING').replace(/^STRUCT\((.*)\)$/, 'STRUCT<$1>')}`;
  });
  return { path: files, format: 'json', schema: schema.join(', '), mode: 'FAILFAST' };
}

/** The weather sample is one JSON array whose records are kept whole, and events are JSON Lines. */
function keepsRecords({ config }: SourceStep): boolean {
  return config.keep === 'record';
}

function fieldsOf(step: SourceStep) {
  if (keepsRecords(step)) return [{ name: 'record', type: 'VARCHAR' }];
  return (step.config.columns ?? []).map(({ name, data_type }) => ({ name, type: data_type ?? 'VARCHAR' }));
}

function onDuckdb(step: SourceStep, { files }: Workload): string {
  const paths = literalList(files.map(exactPath));
  const position = "nextval('row_counter') as _source_row, parse_filename(filename) as file_name";
  if (keepsRecords(step))
    return `select cast(json as varchar) as record, ${position} from read_json_objects(${paths}, format = 'array')`;
  const columns = fieldsOf(step).map(({ name, type }) => `${literal(name)}: ${literal(type)}`);
  return `select *, ${position} from read_json(${paths}, format = 'newline_delimited', columns = {${columns.join(', ')}})`;
}

function onSpark(step: SourceStep): string {
  const rows = keepsRecords(step)
    ? "(select explode(from_json(value, 'array<string>')) as record, file_name from input_files)"
    : 'input_files';
  return `select *, monotonically_increasing_id() as _source_row from ${rows}`;
}
