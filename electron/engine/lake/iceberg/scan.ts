import { exactPath, identifier, literalList } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import type { Storage } from '../../storage/storage.ts';
import { cast } from '../schema/convert.ts';
import type { Shape } from './file-shape.ts';
import type { LiveFile, LiveFiles } from './manifests.ts';
import type { TableMetadata } from './metadata.ts';
import { constantSql, project } from './projection.ts';
import { duckdbType, type Field, mappingSchema, NAME_MAPPING } from './schema.ts';

export interface LocalFile extends LiveFile {
  localPath: string;
  shapes: Shape[];
}

/** Columns that DuckDB adds to a Parquet file's own. */
const POSITION_COLUMNS = ['file_index', 'file_row_number'];

function parquet(localPaths: readonly string[]): string {
  return `read_parquet(${literalList(localPaths.map(exactPath))}, hive_partitioning = false)`;
}

/** The one of `values` that belongs to the file that a row is from. */
function byFile(values: readonly (string | bigint)[]): string {
  return `${literalList(values)}[file_index::BIGINT + 1]`;
}

/** A SELECT of the `address` and `pos` of each deleted row of a live file, if the table has delete files. */
export async function selectDeleted(
  storage: Storage,
  { data, deletes }: LiveFiles,
): Promise<string | undefined> {
  if (deletes.length === 0 || data.length === 0) return undefined;
  const localPaths = await storage.localPaths(deletes.map(({ path }) => path));
  const addresses = literalList(data.map(({ address }) => address));
  const sequences = literalList(data.map(({ sequence }) => sequence));
  return `SELECT DISTINCT address, pos
    FROM (SELECT file_path, pos, ${byFile(deletes.map(({ sequence }) => sequence))} AS deleted FROM ${parquet(localPaths)})
    JOIN (SELECT unnest(${addresses}) AS address, unnest(${sequences}) AS added)
    ON file_path = address AND added <= deleted`;
}

/** A SELECT of the rows in `files`, less those in the SELECT `deleted`, with the table's current columns. */
export function selectRows(
  table: TableMetadata,
  files: readonly LocalFile[],
  deleted: string | undefined,
): string {
  const { fields } = table.schema;
  const list = (find: (field: Field) => string) =>
    fields
      .map((field) => `${cast(find(field), duckdbType(field.type, field.name))} AS ${identifier(field.name)}`)
      .join(', ');
  if (files.length === 0) return `SELECT ${list(() => 'NULL')} WHERE false`;
  const mappingJson = table.properties[NAME_MAPPING];
  const mapping = mappingJson === undefined ? undefined : mappingSchema.parse(JSON.parse(mappingJson));

  const selects = groupByShape(files).map(({ shapes, members }) => {
    const refuse = (what: string): never => {
      throw new TarnError('unsupported', `Tarn cannot read this Iceberg table: ${what}.`, {
        file: members[0]?.address,
      });
    };
    if (!mapping && shapes.every(({ id }) => id === undefined)) {
      refuse('a data file has no field ids, and the table has no name mapping');
    }
    const requirePositions = () => {
      const clash = shapes.find(({ name }) => POSITION_COLUMNS.includes(name.toLowerCase()));
      if (clash) refuse(`a column named ${clash.name} hides the positions of its rows`);
    };
    const absent = ({ id, name, type, 'initial-default': initial }: Field) => {
      if ((initial ?? null) !== null) refuse(`"${name}" has a default value for older files`);
      if (!members.some(({ constants }) => constants.has(id))) return 'NULL';
      requirePositions();
      const values = members.map(({ constants }) =>
        cast(constantSql(constants.get(id), type), duckdbType(type, name)),
      );
      return `[${values.join(', ')}][file_index::BIGINT + 1]`;
    };
    const column = (index: number) => `c${index}`;
    const rows = `SELECT ${list((field) => project(field, { shapes, mapping, column, absent }))}
      FROM ${parquet(members.map(({ localPath }) => localPath))} AS data(${shapes.map((_, index) => column(index)).join(', ')})`;
    if (!deleted) return rows;
    requirePositions();
    return `${rows} ANTI JOIN deleted
      ON deleted.address = ${byFile(members.map(({ address }) => address))} AND deleted.pos = file_row_number`;
  });
  const union = selects.join('\nUNION ALL ');
  return deleted ? `SELECT * FROM (WITH deleted AS (${deleted}) ${union})` : union;
}

/** DuckDB reads a list of files by the names and types of the first, so only files that are alike share a list. */
function groupByShape(files: readonly LocalFile[]): { shapes: Shape[]; members: LocalFile[] }[] {
  const groups = new Map<string, { shapes: Shape[]; members: LocalFile[] }>();
  for (const file of files) {
    const key = JSON.stringify(file.shapes);
    const group = groups.get(key) ?? { shapes: file.shapes, members: [] };
    group.members.push(file);
    groups.set(key, group);
  }
  return [...groups.values()];
}
