import { TarnError } from '../../errors.ts';
import { readHistory, snapshotAt } from '../history.ts';
import { Log } from '../log/log.ts';
import { requirePastFiles } from '../past-files.ts';
import { topFields } from '../schema/delta-schema.ts';
import type { Snapshot } from '../snapshot.ts';
import { isAbsoluteAddress, type TableFolder } from '../table-folder.ts';
import { physicalName } from './column-mapping.ts';
import { mappingMode, scanDelta } from './delta-scan.ts';
import { needsDuckDB, type Source } from './source.ts';

export function deltaSource(folder: TableFolder): Source {
  const log = new Log(folder);
  async function latest(): Promise<Snapshot> {
    const snapshot = await log.latest();
    if (snapshot) return withColumnNames(snapshot);
    throw new TarnError('not-found', `There is no Delta table at ${folder.storage.locate('')}.`);
  }
  return {
    latest,
    async at(point) {
      const past = await snapshotAt(log, point);
      const files = past.files.filter(({ path }) => !isAbsoluteAddress(path));
      await requirePastFiles(folder, { ...past, files }, await latest());
      return withColumnNames(past);
    },
    history: (limit) => readHistory(folder, limit),
    scan: (snapshot) => scanDelta(folder, snapshot),
    plainFiles(snapshot) {
      const { files } = snapshot;
      if (mappingMode(snapshot) !== 'none') throw needsDuckDB(folder.name, 'it uses column mapping');
      if (files.some(({ add }) => add.deletionVector))
        throw needsDuckDB(folder.name, 'it has deletion vectors');
      if (files.some(({ path }) => isAbsoluteAddress(path)))
        throw needsDuckDB(folder.name, 'it has files outside its folder');
      return { folder, layout: snapshot, files };
    },
  };
}

/** The log of a table with column mapping speaks of physical names, which nothing else in Tarn knows. */
function withColumnNames(snapshot: Snapshot): Snapshot {
  const mode = mappingMode(snapshot);
  if (mode === 'none') return snapshot;
  if (mode !== 'name' && mode !== 'id') {
    throw new TarnError('unsupported', `Tarn does not implement Delta's column mapping mode "${mode}".`);
  }
  const partitions = topFields(snapshot.metadata.schemaString).filter(({ name }) =>
    snapshot.partitionBy.includes(name),
  );
  const files = snapshot.files.map(({ add, ...file }) => {
    const values = partitions.map(
      (field) => [field.name, add.partitionValues[physicalName(field)] ?? null] as const,
    );
    return { ...file, add: { ...add, stats: undefined, partitionValues: Object.fromEntries(values) } };
  });
  return { ...snapshot, files };
}
