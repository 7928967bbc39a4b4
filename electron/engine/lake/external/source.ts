import { TarnError } from '../../errors.ts';
import type { TableName } from '../../table-name.ts';
import type { Commit, Point } from '../history.ts';
import { parseType } from '../schema/parse-type.ts';
import type { Snapshot } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';
import type { ExternalReader, ExternalVersion, PlainFiles } from './external-table.ts';

/** An attached table, in the terms that the rest of the lake uses. */
export interface Source {
  latest(): Promise<Snapshot>;
  at(point: Point): Promise<Snapshot>;
  history(limit?: number): Promise<Commit[]>;
  scan(snapshot: Snapshot): Promise<string>;
  /** For an engine that reads the files where they are. It refuses a table that takes more than that. */
  plainFiles(snapshot: Snapshot): PlainFiles;
}

/** For a format of which Tarn reads only the present. */
export function presentSource(folder: TableFolder, reader: ExternalReader): Source {
  const { name } = folder;
  const noPast = () =>
    new TarnError('unsupported', `Tarn reads only the latest version of ${name}.`, {
      hint: 'Of attached tables, only Delta ones have history and time travel.',
    });
  const latest = async () => asSnapshot(name, await reader.latest());
  return {
    latest,
    async at(point) {
      const snapshot = await latest();
      if ('version' in point && point.version === snapshot.version) return snapshot;
      throw noPast();
    },
    history: () => Promise.reject(noPast()),
    scan: ({ external }) => external?.scan() ?? Promise.reject(noPast()),
    plainFiles({ external }) {
      if (external?.plain) return { folder, ...external.plain };
      throw needsDuckDB(
        name,
        'it is an Iceberg table, or a Parquet folder that Spark would read differently',
      );
    },
  };
}

export function needsDuckDB(name: TableName, reason: string): TarnError {
  return new TarnError('unsupported', `Spark cannot read the files of ${name} as they are: ${reason}.`, {
    hint: "Copy it into the lake with a model that has engine='duckdb', and read that.",
  });
}

function asSnapshot(table: TableName, external: ExternalVersion): Snapshot {
  const { version, timestamp, columns, rows, bytes } = external;
  // Each version passes for a new table, so no model asks for its changes since an earlier one.
  const id = `${external.id}@${version}`;
  const schema = columns.map(({ name, type: text }) => {
    const type = parseType(text);
    if (type) return { name, type };
    throw new TarnError('unsupported', `Tarn cannot read ${table}: "${name}" has the type ${text}.`);
  });
  return {
    id,
    version,
    dataVersion: version,
    timestamp,
    columns,
    rows,
    bytes,
    schema,
    external,
    partitionBy: [],
    files: [],
    marks: new Map(),
    protocol: { minReaderVersion: 1, minWriterVersion: 1 },
    metadata: { id, format: { provider: 'parquet' }, schemaString: '{"fields":[]}', partitionColumns: [] },
    transactions: new Map(),
    tombstones: new Map(),
  };
}
