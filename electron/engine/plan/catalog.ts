import { collectProblems, TarnError, type Place, type Problem } from '../errors.ts';
import { suggest } from '../suggest.ts';
import { splitTableName, tableName, type TableName } from '../table-name.ts';
import type { Source } from '../workspace/pipeline-file.ts';
import type { ModelFile, Pipeline, SeedFile } from '../workspace/pipeline.ts';

export type Declaration = { name: TableName; pipeline: Pipeline; place: Place } & (
  | { kind: 'model'; model: ModelFile }
  | { kind: 'seed'; seed: SeedFile }
  | { kind: 'source'; source: Source }
  | { kind: 'rejects'; source: Source }
);

/** Names that DuckDB or Tarn already gives a meaning to. */
const RESERVED_SCHEMA = /^(information_schema|pg_catalog|memory|system|temp|external|tarn_(\d+|changes))$/;

export function rejectsTable(source: TableName): TableName {
  return `${source}_rejected`;
}

/** Every table that the workspace's files declare, and what `ref` and `source` mean. */
export class Catalog {
  readonly tables = new Map<TableName, Declaration>();
  private readonly modelsByName = new Map<string, Declaration[]>();

  constructor(pipelines: readonly Pipeline[], problemsOf: (pipeline: string) => Problem[]) {
    for (const pipeline of pipelines) {
      const problems = problemsOf(pipeline.name);
      for (const source of pipeline.sources) {
        const { place } = source.properties;
        this.declare({ kind: 'source', name: source.name, source, pipeline, place }, problemsOf);
        this.declare(
          { kind: 'rejects', name: rejectsTable(source.name), source, pipeline, place },
          problemsOf,
        );
      }
      for (const model of pipeline.models) {
        const place = { file: model.file };
        const name = collectProblems(problems, () => modelTable(model), place);
        if (name) this.declare({ kind: 'model', name, model, pipeline, place }, problemsOf);
      }
      for (const seed of pipeline.seeds) {
        const place = { file: seed.file };
        const name = collectProblems(problems, () => modelTable(seed), place);
        if (name) this.declare({ kind: 'seed', name, seed, pipeline, place }, problemsOf);
      }
    }
  }

  /** `name` is a model's, or `schema.table`. The caller's own pipeline is looked in first. */
  ref(name: string, from: string, within?: string): TableName {
    const wanted = name.normalize('NFC').toLowerCase();
    const exact = this.tables.get(wanted as TableName);
    const named = exact ? [exact] : (this.modelsByName.get(wanted) ?? []);
    const near = named.filter(({ pipeline }) => pipeline.name === (within ?? from));
    const [match, ...others] = near.length > 0 || within ? near : named;
    if (!match) throw this.unknownModel(name, within);
    if (others.length > 0) {
      const choices = [match, ...others].map((table) => `ref('${table.name}')`);
      throw new TarnError('invalid', `Several models are named ${name}.`, {
        hint: `Write ${choices.join(' or ')}.`,
      });
    }
    return match.name;
  }

  /** `owner` is the schema, `bronze` or `external`, or the pipeline that declares the source. */
  source(owner: string, table: string): TableName {
    const found = this.tables.get(tableName('bronze', table));
    if (found && (owner.toLowerCase() === 'bronze' || owner === found.pipeline.name)) return found.name;
    if (owner.toLowerCase() === 'external') return tableName(owner, table);
    const sources = [...this.tables.values()].filter(({ kind }) => kind === 'source');
    const calls = sources.map(({ name }) => sourceCall(name));
    throw new TarnError('invalid', `There is no source ${owner}.${table}.`, {
      hint: suggest(`source('bronze', '${table}')`, calls) ?? 'Declare it under sources: in pipeline.yml.',
    });
  }

  private declare(table: Declaration, problemsOf: (pipeline: string) => Problem[]): void {
    const earlier = this.tables.get(table.name);
    if (earlier) {
      // Neither pipeline may run: whichever did would overwrite the other's table.
      const problem = {
        ...table.place,
        message: `The table ${table.name} is also defined by ${earlier.place.file}.`,
        hint: 'All pipelines share one lake. Rename one of the two.',
      };
      for (const name of new Set([table.pipeline.name, earlier.pipeline.name]))
        problemsOf(name).push(problem);
      return;
    }
    this.tables.set(table.name, table);
    if ('source' in table) return;
    const short = knownAs(table)?.[0]?.toLowerCase() ?? splitTableName(table.name).table;
    this.modelsByName.set(short, [...(this.modelsByName.get(short) ?? []), table]);
  }

  private unknownModel(name: string, within: string | undefined): TarnError {
    const source = this.tables.get(`bronze.${name.toLowerCase()}`);
    const hint = source
      ? `It is a source: write ${sourceCall(source.name)}.`
      : suggest(name, this.modelsByName.keys());
    return new TarnError(
      'invalid',
      `There is no model "${name}"${within ? ` in the pipeline ${within}` : ''}.`,
      {
        hint: hint ?? 'A model is named after its .sql file.',
      },
    );
  }
}

export function knownAs(table: Declaration | undefined): string[] | undefined {
  return table?.kind === 'model'
    ? table.model.knownAs
    : table?.kind === 'seed'
      ? table.seed.knownAs
      : undefined;
}

function sourceCall(name: TableName): string {
  return `source('bronze', '${splitTableName(name).table}')`;
}

function modelTable({ schema, name }: SeedFile): TableName {
  if (RESERVED_SCHEMA.test(schema.toLowerCase())) {
    throw new TarnError('invalid', `The schema name ${schema} is reserved.`, { hint: 'Rename the folder.' });
  }
  return tableName(schema, name);
}
