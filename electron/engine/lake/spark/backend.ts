import type { SparkSession } from '../../compute/spark/session.ts';
import { sparkRelation } from '../../compute/spark/sql.ts';
import type { Backend } from '../backend.ts';
import { conform, encode } from './convert.ts';
import { readParquet } from './read.ts';
import { scanOnSpark } from './scan.ts';
import { recognize } from './stand-ins.ts';
import { fromSpark } from './types.ts';
import { withStagedFiles, writeOnSpark } from './write-files.ts';

export function sparkBackend(session: SparkSession): Backend {
  const describe = async (select: string) => fromSpark(await session.describe(select));
  return {
    session,
    describe,
    recognize,
    conform,
    encode,
    decode: (value) => value,
    relation: sparkRelation,
    repeat: (times) => `explode(sequence(1, ${times}))`,
    scan: (...what) => scanOnSpark(session, ...what),
    writeFiles: (...what) => writeOnSpark(session, ...what),
    // In files, because Spark computes a cached table again if it loses a piece.
    async holding(folder, select, work) {
      const columns = await describe(select);
      return withStagedFiles(session, folder, select, {}, async ({ files }) => {
        const locations = files.map(({ location }) => location);
        return work(await readParquet(session, locations, columns));
      });
    },
  };
}
