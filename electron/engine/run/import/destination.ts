import { posix } from 'node:path';
import { z } from 'zod';
import { TarnError } from '../../errors.ts';
import { Catalog, rejectsTable } from '../../plan/catalog.ts';
import { readOptionsShape, sourceConfigShape, type SourceConfig } from '../../sources/source-config.ts';
import { isValidName, NAME_RULE, parseTableName, splitTableName, type TableName } from '../../table-name.ts';
import { isPortableName } from '../../workspace/edit/paths.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import type { Pipeline } from '../../workspace/pipeline.ts';
import { loadWorkspace } from '../../workspace/workspace.ts';
import { requireLocalInbox } from '../source/inbox-state.ts';

const DEFAULT_PIPELINE = 'imports';

const choicesSchema = z.strictObject({
  ...readOptionsShape,
  keep: sourceConfigShape.keep.unwrap().optional(),
});

/** How to read the files, by the names that the options have in YAML. */
export type Choices = z.output<typeof choicesSchema>;

export interface DestinationRequest {
  table: string;
  /** Where a new source is declared. */
  pipeline?: string;
  /** Unchecked choices, laid over the source's saved ones. Null goes back to detecting. */
  options?: Record<string, unknown>;
}

/** The source that an import goes through, as it will be once the import has saved its choices. */
export interface Destination {
  table: TableName;
  /** Without the schema. */
  name: string;
  pipeline: string;
  /** Absent if the pipeline is new too. */
  owner?: Pipeline;
  isNew: boolean;
  config: SourceConfig;
  choices: Choices;
  saved: Choices;
  catalog: Catalog;
}

export async function findDestination(
  { root, lake }: Lakehouse,
  request: DestinationRequest,
): Promise<Destination> {
  const table = bronzeTable(request.table);
  const { pipelines } = await loadWorkspace(root);
  const catalog = new Catalog(pipelines, () => []);
  const declared = catalog.tables.get(table);
  const rival = declared ?? catalog.tables.get(rejectsTable(table));
  if (rival && declared?.kind !== 'source') {
    throw new TarnError('usage', `${rival.name} is already defined, and files cannot be added to it.`, {
      ...rival.place,
      hint: 'Choose another name.',
    });
  }
  const wanted = request.pipeline ?? declared?.pipeline.name ?? DEFAULT_PIPELINE;
  if (!isValidName(wanted) || !isPortableName(wanted))
    throw new TarnError('usage', `"${wanted}" cannot name a pipeline.`, { hint: NAME_RULE });
  const owner = pipelines.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (declared && declared.pipeline !== owner) {
    throw new TarnError('usage', `${table} belongs to the pipeline ${declared.pipeline.name}.`, {
      hint: 'Import it there, or choose another name.',
    });
  }
  if (owner)
    requireLocalInbox(owner, 'Upload the file there and run the pipeline, or import it into another.');
  if (owner?.dbt && !declared) {
    throw new TarnError('usage', `The pipeline ${owner.name} is a dbt project.`, {
      hint: 'Import into another pipeline. Its models can still read the table.',
    });
  }
  // A pipeline.yml that cannot be read may be the one that declares this table.
  const suspects = declared || !(await lake.latest(table)) ? (owner ? [owner] : []) : pipelines;
  const fault = suspects
    .flatMap(({ problems }) => problems)
    .find(({ file = '' }) => /^pipeline\.ya?ml$/.test(posix.basename(file)));
  if (fault) throw new TarnError('invalid', fault.message, fault);

  const config: SourceConfig = declared?.kind === 'source' ? declared.source.config : { keep: 'columns' };
  const saved = choicesOf(config);
  const choices = withChanges(saved, request.options);
  return {
    table,
    name: splitTableName(table).table,
    pipeline: owner?.name ?? wanted,
    owner,
    isNew: !declared,
    config: configWith(config, choices),
    choices,
    saved,
    catalog,
  };
}

function bronzeTable(text: string): TableName {
  const refusal = new TarnError('usage', `"${text}" cannot name an import's table.`, {
    hint: `Write it as bronze.NAME. ${NAME_RULE}`,
  });
  const [schema, name = '', ...rest] = text.split('.');
  if (schema?.toLowerCase() !== 'bronze' || rest.length > 0 || !isValidName(name) || !isPortableName(name))
    throw refusal;
  return parseTableName(text);
}

function choicesOf({ files = {}, keep }: SourceConfig): Choices {
  const options = Object.entries(files).filter(([key]) => key in readOptionsShape);
  return { ...Object.fromEntries(options), ...(keep !== 'columns' && { keep }) };
}

function withChanges(saved: Choices, changes: Record<string, unknown> = {}): Choices {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  const merged = Object.entries({ ...saved, ...Object.fromEntries(given) });
  const parsed = choicesSchema.safeParse(Object.fromEntries(merged.filter(([, value]) => value !== null)));
  if (parsed.success) return parsed.data;
  const issues = parsed.error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`);
  throw new TarnError('usage', issues.join('\n'));
}

function configWith(config: SourceConfig, { keep = 'columns', ...options }: Choices): SourceConfig {
  const selection = Object.entries(config.files ?? {}).filter(([key]) => !(key in readOptionsShape));
  return { ...config, keep, files: { ...Object.fromEntries(selection), ...options } };
}
