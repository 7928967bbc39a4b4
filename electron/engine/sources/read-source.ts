import { subquery } from '../compute/sql.ts';
import { readInbox } from './files/file-source.ts';
import { NO_PROVENANCE } from './files/provenance.ts';
import type { SourceConfig } from './source-config.ts';
import type { SourceContext, SourceRead } from './source.ts';

/** Whatever the source has that `context.table` has not consumed yet. */
export function readSource(config: SourceConfig, context: SourceContext): Promise<SourceRead> {
  return readInbox(config, context);
}

/** Zero rows, with the columns that every load has: a source with no data yet is an empty table. */
export function emptySelect(config: SourceConfig): string {
  const record = config.keep === 'record' ? 'NULL::VARCHAR AS record, ' : '';
  return `SELECT ${record}* FROM ${subquery(NO_PROVENANCE)}`;
}
