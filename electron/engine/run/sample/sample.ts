import { access, mkdir, writeFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { literal, subquery } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import { rejectsTable } from '../../plan/catalog.ts';
import { removeTree } from '../../storage/disk.ts';
import type { TableName } from '../../table-name.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import type { Pipeline } from '../../workspace/pipeline.ts';
import { listEntries, listFiles, readTextFile } from '../../workspace/text-file.ts';
import { loadWorkspace } from '../../workspace/workspace.ts';
import { withQuery } from '../bind.ts';
import { writeDays } from '../generate/files.ts';
import { generatorNames, GENERATORS, loadGenerator } from '../generate/generator.ts';
import { standaloneQuery } from '../generate/standalone-query.ts';
import { GENERATED_SINCE_MARK, GENERATED_UNTIL_MARK, nextVersion, REBUILT_MARK } from '../model/marks.ts';
import { lockPipelines } from '../pipeline-lock.ts';
import { writeSampleFile } from './sample-file.ts';

// Synthetic data lives in inbox/<pipeline>/sample/, which is how it is told from real data.
export const SAMPLE = 'sample';
/** Stands in that folder for generated rows that were streamed into bronze, and so have no file. */
const STREAMED = '.streamed';

export function sampleFolder(root: string, pipeline: Pipeline): string {
  return join(root, 'inbox', pipeline.name, SAMPLE);
}

export async function noteStreamedSample(root: string, pipeline: Pipeline): Promise<void> {
  await mkdir(sampleFolder(root, pipeline), { recursive: true });
  await writeFile(join(sampleFolder(root, pipeline), STREAMED), '', { flag: 'a' });
}

export async function writeSample(lakehouse: Lakehouse, pipeline: Pipeline): Promise<void> {
  const { root } = lakehouse;
  await writeSampleFiles(lakehouse, pipeline);
  for (const name of await generatorNames(root, pipeline)) {
    const generator = await loadGenerator(root, pipeline, name);
    if (generator.isSample) await writeDays(lakehouse, generator, sampleFolder(root, pipeline));
  }
}

/** Each `sample/<path>.sql` of the pipeline is a SELECT, whose rows become files in the inbox's `sample/`. */
async function writeSampleFiles({ root, database }: Lakehouse, pipeline: Pipeline): Promise<void> {
  const files = (await listFiles(root, `${pipeline.directory}/${SAMPLE}`)).filter((file) =>
    file.endsWith('.sql'),
  );
  const write = async (file: string) => {
    const folder = join(
      root,
      'inbox',
      pipeline.name,
      posix.relative(pipeline.directory, posix.dirname(file)),
    );
    const query = standaloneQuery(pipeline, await readTextFile(root, file));
    await database.withSession((session) =>
      withQuery(session, query, (select) => writeSampleFile(session, select, file, folder)),
    );
  };
  await Promise.all(files.map(write));
}

export async function sampledPipelines(root: string): Promise<string[]> {
  const sampled: string[] = [];
  for (const { name } of await listEntries(join(root, 'pipelines'))) {
    const has = async (parent: string, folder: string) =>
      (await listEntries(join(root, parent, name, folder))).length > 0;
    // In a pipeline that cannot make synthetic data, a folder of that name is the user's own.
    const canMake = (await has('pipelines', SAMPLE)) || (await has('pipelines', GENERATORS));
    const isStreamed = await access(join(root, 'inbox', name, SAMPLE, STREAMED)).then(
      () => true,
      () => false,
    );
    if (isStreamed || (canMake && (await has('inbox', SAMPLE)))) sampled.push(name);
  }
  return sampled;
}

/** Removes the sample files and their bronze rows. The next run rebuilds what was made from them. */
export async function clearSample(lakehouse: Lakehouse): Promise<void> {
  const { root } = lakehouse;
  const names = await sampledPipelines(root);
  const pipelines = (await loadWorkspace(root)).pipelines.filter(({ name }) => names.includes(name));
  const [problem] = pipelines.flatMap((pipeline) => pipeline.problems);
  if (problem) throw new TarnError('invalid', problem.message, problem);
  const unlock = await lockPipelines(root, names, 'clearing the sample');
  try {
    // Rows go first: if this is cut short, the files still show that there is a sample to clear.
    for (const pipeline of pipelines) {
      for (const { name } of pipeline.sources) {
        for (const table of [name, rejectsTable(name)]) await deleteSampleRows(lakehouse, table);
      }
      await removeTree(sampleFolder(root, pipeline));
    }
  } finally {
    await unlock();
  }
}

async function deleteSampleRows({ lake, database }: Lakehouse, name: TableName): Promise<void> {
  const table = lake.table(name);
  const base = await table.latest();
  if (!base) return;
  const rows = subquery(await table.scan(base));
  const keys = `SELECT DISTINCT _source_file FROM ${rows} WHERE starts_with(_source_file, ${literal(`${SAMPLE}/`)})`;
  await database.withSession(async (session) => {
    const mode = { kind: 'replace', key: ['_source_file'], keys } as const;
    const staged = await table.stage(session, base, { select: `FROM ${rows} LIMIT 0`, mode });
    try {
      const marks = new Map([[REBUILT_MARK, nextVersion(base)]]);
      // A stream that is started again must not go on with what the cleared rows began.
      const until = base.marks.get(GENERATED_UNTIL_MARK);
      if (until !== undefined) marks.set(GENERATED_SINCE_MARK, until);
      if (staged.changesData) await staged.commit({ marks, details: { reason: 'sample cleared' } });
    } finally {
      await staged.discard();
    }
  });
}
