import { z } from 'zod';

// The actions of Delta's transaction log that Tarn acts on. A checkpoint gives null for a field that JSON omits.

/** The tag of a compacted file that names the first file it replaced, whose place in the order of rows it takes. */
export const PLACE_TAG = 'tarn.replaces';

const textMap = z.record(z.string(), z.string().nullable());

const protocol = z.object({
  minReaderVersion: z.number(),
  minWriterVersion: z.number(),
  readerFeatures: z.array(z.string()).nullish(),
  writerFeatures: z.array(z.string()).nullish(),
});

const metaData = z.object({
  id: z.string(),
  name: z.string().nullish(),
  description: z.string().nullish(),
  format: z.object({ provider: z.string(), options: textMap.nullish() }),
  schemaString: z.string(),
  partitionColumns: z.array(z.string()),
  createdTime: z.number().nullish(),
  configuration: textMap.nullish(),
});

const deletionVector = z.object({
  storageType: z.string(),
  pathOrInlineDv: z.string(),
  offset: z.number().nullish(),
  sizeInBytes: z.number(),
  cardinality: z.number(),
});

const add = z.object({
  path: z.string(),
  partitionValues: textMap,
  size: z.number(),
  modificationTime: z.number(),
  dataChange: z.boolean(),
  stats: z.string().nullish(),
  tags: textMap.nullish(),
  deletionVector: deletionVector.nullish(),
});

const remove = z.object({
  path: z.string(),
  deletionTimestamp: z.number().nullish(),
  dataChange: z.boolean(),
  extendedFileMetadata: z.boolean().nullish(),
  partitionValues: textMap.nullish(),
  size: z.number().nullish(),
  deletionVector: deletionVector.nullish(),
});

const cdc = z.object({
  path: z.string(),
  partitionValues: textMap,
  size: z.number(),
  dataChange: z.boolean(),
});

// Other writers may use all 64 bits of `version`, which a number rounds; Tarn's own marks are safe integers.
const txn = z.object({ appId: z.string(), version: z.number(), lastUpdated: z.number().nullish() });

const summary = z.object({
  operation: z.string(),
  rowsAdded: z.number(),
  rowsRemoved: z.number(),
  details: z.record(z.string(), z.unknown()),
});

/** Delta lets a writer put any JSON here. */
const commitInfo = z
  .looseObject({
    timestamp: z.number().optional().catch(undefined),
    operation: z.string().optional().catch(undefined),
    tarn: summary.optional().catch(undefined),
    /** In a commit that changes no data, the last version that did. */
    tarnDataVersion: z.int().optional().catch(undefined),
  })
  .catch({});

const action = z.object({
  commitInfo: commitInfo.nullish(),
  protocol: protocol.nullish(),
  metaData: metaData.nullish(),
  txn: txn.nullish(),
  add: add.nullish(),
  remove: remove.nullish(),
  sidecar: z.object({ path: z.string() }).nullish(),
  cdc: cdc.nullish(),
});

export type Protocol = z.infer<typeof protocol>;
export type Metadata = z.infer<typeof metaData>;
export type DeletionVector = z.infer<typeof deletionVector>;
export type Add = z.infer<typeof add>;
export type Remove = z.infer<typeof remove>;
export type Transaction = z.infer<typeof txn>;
export type Action = z.infer<typeof action>;

/** With its path, this identifies a file in the log. It is empty for a file without a deletion vector. */
export function vectorId({ deletionVector: vector }: Add | Remove): string {
  return vector ? `\0${vector.storageType}${vector.pathOrInlineDv}@${vector.offset ?? ''}` : '';
}

export function parseAction(json: string): Action {
  const { data, error } = action.safeParse(JSON.parse(json));
  if (data) return data;
  throw new Error(error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('; '));
}
