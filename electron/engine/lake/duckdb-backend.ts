import { randomUUID } from 'node:crypto';
import type { Session } from '../compute/session.ts';
import { identifier, relation, subquery } from '../compute/sql.ts';
import type { Backend, Dialect } from './backend.ts';
import { scanFiles } from './scan.ts';
import { conform, decode, encode } from './schema/convert.ts';
import { describeColumns } from './schema/describe.ts';
import { copyFiles } from './writer/copy-files.ts';

export const DUCKDB: Dialect = {
  relation,
  scan: scanFiles,
  conform,
  encode,
  decode,
  repeat: (times) => `unnest(range(${times}))`,
};

export function duckdbBackend(session: Session): Backend {
  return {
    ...DUCKDB,
    session,
    describe: (select) => describeColumns(session, select),
    recognize: (incoming) => incoming,
    writeFiles: (folder, request, place) => copyFiles(session, folder, request, place),
    async holding(_, select, work) {
      const table = identifier(`held_${randomUUID()}`);
      await session.run(`CREATE TEMP TABLE ${table} AS FROM ${subquery(select)}`);
      try {
        return await work(table);
      } finally {
        // A cancelled session runs nothing more; closing it drops the table.
        if (!session.signal?.aborted) await session.run(`DROP TABLE ${table}`);
      }
    },
  };
}
