import { z } from 'zod';
import { isValidName, NAME_RULE, parseTableName } from '../../table-name.ts';
import { isPortableName } from '../../workspace/edit/paths.ts';

const name = z
  .string()
  .refine((text) => isValidName(text) && isPortableName(text), `This cannot be a name. ${NAME_RULE}`);
const table = z.string().transform(parseTableName);
const pipeline = z.string();

export const yamlEdit = z.strictObject({
  path: z
    .array(z.union([z.string(), z.int().min(0)]))
    .min(1)
    .max(20),
  value: z.unknown().optional(),
});

function kind<Kind extends string, Shape extends z.ZodRawShape>(tag: Kind, shape: Shape) {
  return z.strictObject({ kind: z.literal(tag), ...shape });
}

/** Everything that the workbench does to a pipeline's files, other than saving an editor's text. */
export const changeSchema = z.discriminatedUnion('kind', [
  kind('create-pipeline', { name }),
  kind('rename-pipeline', { pipeline, name }),
  kind('delete-pipeline', { pipeline }),
  kind('create-model', { pipeline, schema: name, name, sql: z.string() }),
  kind('rename-model', { table, schema: name, name }),
  kind('rename-source', { table, name }),
  kind('delete-table', { table }),
  kind('configure', {
    pipeline,
    /** A path that the edits create, and which must not be there yet. */
    adds: z.array(z.string()).optional(),
    edits: z.array(yamlEdit).max(100),
  }),
  kind('delete-param', { pipeline, name: z.string() }),
  kind('add-test', { table, column: z.string().min(1).optional(), test: z.json() }),
  kind('delete-test', { table, name: z.string() }),
]);

export type Change = z.output<typeof changeSchema>;
export type ChangeOf<Kind extends Change['kind']> = Extract<Change, { kind: Kind }>;

/** What a change does, worked out before anything is touched. Writes come first, under the old paths. */
export interface Effects {
  writes?: Record<string, string>;
  move?: { from: string; to: string };
  remove?: string;
  /** What the user should know. */
  notes?: string[];
  /** What will stop working. */
  warnings?: string[];
}
