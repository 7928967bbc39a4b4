import { posix } from 'node:path';
import { collectProblems, TarnError, type Problem } from '../../errors.ts';
import { isValidName, NAME_RULE, tableName, type TableName } from '../../table-name.ts';
import { valueAt, yamlValue } from '../../workspace/edit/yaml.ts';
import type { Pipeline } from '../../workspace/pipeline.ts';
import { choosePipelines, type Workspace } from '../../workspace/workspace.ts';
import { Catalog, type Declaration } from '../catalog.ts';
import { describedTable } from '../compile-pipeline.ts';

/** A workspace as a change sees it. */
export class Project {
  readonly catalog: Catalog;
  private readonly faults: Problem[] = [];

  constructor(
    readonly workspace: Workspace,
    /** The text of every SQL and YAML file. */
    readonly texts: ReadonlyMap<string, string>,
    /** The tables that the lake holds. */
    readonly built: ReadonlySet<TableName>,
  ) {
    this.catalog = new Catalog(workspace.pipelines, () => this.faults);
  }

  pipeline(name: string): Pipeline {
    const [pipeline] = choosePipelines(this.workspace, name);
    if (!pipeline) throw new TarnError('not-found', `There is no pipeline "${name}".`);
    return pipeline;
  }

  table(name: TableName): Declaration {
    const table = this.catalog.tables.get(name);
    if (!table || table.kind === 'rejects') throw new TarnError('not-found', `No pipeline defines ${name}.`);
    return table;
  }

  text(file: string): string {
    return this.texts.get(file) ?? '';
  }

  /** The pipeline's `pipeline.yml`, which need not exist. */
  manifest({ directory }: Pipeline): string {
    const long = posix.join(directory, 'pipeline.yaml');
    return this.texts.has(long) ? long : posix.join(directory, 'pipeline.yml');
  }

  /** A source's key may be in another case than its table's name. */
  sourcePath(table: TableName): string[] {
    const sources = valueAt(yamlValue(this.text(this.manifest(this.table(table).pipeline))), ['sources']);
    return ['sources', Object.keys(sources ?? {}).find((key) => tableName('bronze', key) === table) ?? ''];
  }

  /** Names that differ only in case would be one folder on most systems. */
  requireFreePipelineName(name: string, except?: Pipeline): void {
    if (!isValidName(name))
      throw new TarnError('usage', `"${name}" cannot name a pipeline.`, { hint: NAME_RULE });
    const others = this.workspace.pipelines.filter((pipeline) => pipeline !== except);
    if (others.some((pipeline) => pipeline.name.toLowerCase() === name.toLowerCase())) {
      throw new TarnError('conflict', 'Another pipeline has this name.');
    }
  }

  /** The files of a pipeline in which `ref`, `source` and `var` mean something. A dbt project's are never rewritten. */
  templates({ directory, dbt }: Pipeline): [file: string, text: string][] {
    if (dbt) return [];
    return [...this.texts].filter(([file]) => file.startsWith(`${directory}/`) && !readsLakeDirectly(file));
  }

  /** The entries in a pipeline's YAML files, each with the table that it describes. */
  entries(pipeline: Pipeline) {
    const counts = new Map<string, number>();
    return (pipeline.dbt ? [] : pipeline.properties).map((properties) => {
      const { file = '' } = properties.place;
      const { section = 'models' } = properties;
      const index = counts.get(`${section} ${file}`) ?? 0;
      counts.set(`${section} ${file}`, index + 1);
      const table = collectProblems([], () => describedTable(properties, pipeline, this.catalog));
      return { file, path: [section, index], properties, table };
    });
  }

  /** The catalog that these pipelines would have. Throws if it has a fault that the present one lacks. */
  catalogOf(pipelines: readonly Pipeline[]): Catalog {
    const after: Problem[] = [];
    const catalog = new Catalog(pipelines, () => after);
    const fresh = after.find(({ message }) => !this.faults.some((known) => known.message === message));
    if (!fresh) return catalog;
    const isTaken = fresh.message.includes('also defined');
    throw new TarnError('invalid', isTaken ? 'Another source or model has this name.' : fresh.message, {
      hint: isTaken ? 'All pipelines share one lake. Choose another name.' : 'Choose another name.',
    });
  }

  /** The pipelines, with one of them replaced. */
  with(pipeline: Pipeline, changes: Partial<Pipeline>): Pipeline[] {
    return this.workspace.pipelines.map((each) => (each === pipeline ? { ...each, ...changes } : each));
  }
}

/** The top-level key of the YAML list that describes a model, seed or snapshot. */
export function sectionOf(table: Declaration): 'models' | 'seeds' | 'snapshots' {
  if (table.kind === 'seed') return 'seeds';
  return table.kind === 'model' && table.model.baseConfig?.materialized === 'snapshot'
    ? 'snapshots'
    : 'models';
}

/** A snapshot is named inside its file, which it may share with others. */
export function refuseSnapshot(table: Declaration): void {
  if (sectionOf(table) !== 'snapshots') return;
  throw new TarnError('usage', `${table.name} is a snapshot.`, {
    ...table.place,
    hint: 'Change it in its file.',
  });
}

/** Dashboards and saved queries name tables as `schema.table`. */
export function readsLakeDirectly(file: string): boolean {
  return /^queries\/|^pipelines\/[^/]+\/dashboards\//.test(file);
}
