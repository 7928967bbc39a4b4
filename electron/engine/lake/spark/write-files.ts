import type { SparkSession } from '../../compute/spark/session.ts';
import { identifier, subquery } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import type { SharedStaging } from '../../storage/storage.ts';
import type { FileRequest, WrittenFile } from '../backend.ts';
import { partitionColumns } from '../partitions.ts';
import type { TableFolder } from '../table-folder.ts';
import { BOUNDED_FILE_ROWS } from '../writer/file-sizes.ts';
import { surveyFiles } from './survey.ts';

/**
 * Spark leaves the columns that it partitions by out of the files, and makes folders of their values. So it is given
 * a hash of them instead: the files are complete, and no value has to be fit to name a folder.
 */
const PARTITION_HASH = '__tarn_partition';

const DATA_FILE = /\/part-[^/]*\.parquet$/;

interface StagedFile {
  path: string;
  location: string;
  size: number;
}

/** Two jobs: one writes the files, and one reads back what the log must say of them. */
export function writeOnSpark(
  session: SparkSession,
  folder: TableFolder,
  { select, layout, shape }: FileRequest,
  place: (file: WrittenFile) => string,
): Promise<void> {
  const partitions = 'values' in shape ? [] : partitionColumns(layout);
  const texts = partitions.map(({ name }) => `CAST(${identifier(name)} AS STRING)`);
  const rows =
    partitions.length === 0
      ? select
      : `SELECT /*+ REBALANCE(${PARTITION_HASH}) */ *, sha2(to_json(array(${texts.join(', ')})), 256) AS ${PARTITION_HASH}
FROM ${subquery(select)}`;
  const how = {
    partitionBy: partitions.length === 0 ? [] : [PARTITION_HASH],
    maxRows: shape.kind === 'bounded' ? BOUNDED_FILE_ROWS : 0,
  };
  return withStagedFiles(session, folder, rows, how, async ({ files, rows: written }, staging) => {
    const locations = files.map(({ location }) => location);
    const surveys =
      shape.kind === 'empty'
        ? [{ rows: 0, values: shape.values, leaves: new Map() }]
        : await surveyFiles(session, locations, layout);
    // A worker that writes to a disk of its own loses its rows, and Spark still calls the job a success.
    const found = surveys.reduce((sum, survey) => sum + (survey?.rows ?? 0), 0);
    if (written !== undefined && found < written) throw notShared(folder);
    const moves = files.flatMap(({ path, size }, index) => {
      const survey = surveys[index];
      if (!survey) return [];
      const values = 'values' in shape ? shape.values : survey.values;
      return [{ from: path, to: place({ ...survey, size, values }), size }];
    });
    await staging.keep(moves);
  });
}

/** Has Spark write a SELECT into the table's storage. The files that `work` does not keep are removed after it. */
export async function withStagedFiles<T>(
  session: SparkSession,
  folder: TableFolder,
  select: string,
  { partitionBy = [], maxRows = 0 }: { partitionBy?: string[]; maxRows?: number },
  work: (output: { files: StagedFile[]; rows: number | undefined }, staging: SharedStaging) => Promise<T>,
): Promise<T> {
  const { storage } = folder;
  const staging = await storage.stageShared(folder.root);
  try {
    const output = `${staging.folder}/rows`;
    const rows = await session.writeParquet(select, {
      directory: session.address(storage.locate(output)),
      partitionBy,
      options: {
        maxRecordsPerFile: String(maxRows),
        'mapreduce.fileoutputcommitter.marksuccessfuljobs': 'true',
      },
    });
    const files: StagedFile[] = [];
    let isMarked = false;
    for await (const { path, size } of storage.walk(output)) {
      isMarked ||= path === `${output}/_SUCCESS`;
      const isAbandoned = path.startsWith(`${output}/_temporary/`);
      if (DATA_FILE.test(path) && !isAbandoned) files.push({ path, size, location: storage.locate(path) });
    }
    // Without partitions there is always a file, if only an empty one.
    if (!isMarked || (files.length === 0 && partitionBy.length === 0)) throw notShared(folder);
    // Their names count the tasks, so this is the order of the rows.
    files.sort((a, b) => a.path.localeCompare(b.path, 'en', { numeric: true }));
    return await work({ files, rows }, staging);
  } finally {
    await staging.close();
  }
}

function notShared({ name, root, storage }: TableFolder): TarnError {
  return new TarnError(
    'storage',
    `The files that Spark wrote for ${name} are not all in ${storage.locate(root)}.`,
    {
      hint: 'Tarn and every machine of the cluster must share the lake: keep it in S3, or on a shared folder that spark.paths in tarn.yml maps.',
    },
  );
}
