/** Zero rows, with the columns of a source's rejects table. */
export const EMPTY_REJECTS = `SELECT NULL::VARCHAR AS _source_file, NULL::VARCHAR AS _source_hash, NULL::TIMESTAMP AS _loaded_at,
  NULL::BIGINT AS line, NULL::VARCHAR AS raw, NULL::VARCHAR AS reject_reason WHERE false`;
