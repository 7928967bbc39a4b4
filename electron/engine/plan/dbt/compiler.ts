import { posix } from 'node:path';
import { literal, relation } from '../../compute/sql.ts';
import { collectProblems, TarnError, type Place } from '../../errors.ts';
import { suggest } from '../../suggest.ts';
import type { TableName } from '../../table-name.ts';
import { isMapping } from '../../workspace/dbt/base-context.ts';
import { Scope } from '../../workspace/dbt/jinja/scope.ts';
import { render } from '../../workspace/dbt/jinja/statements.ts';
import type { Template } from '../../workspace/dbt/jinja/tokens.ts';
import { fault, fromPlain, Instance, str, type Value } from '../../workspace/dbt/jinja/values.ts';
import type { TextFile } from '../../workspace/text-file.ts';
import type { Catalog } from '../catalog.ts';
import type { Compiled, CompileOptions, PipelineScope } from '../compile.ts';
import { readsClock, readsFiles } from '../outside-reads.ts';
import { QUOTING } from '../quoting.ts';
import type { Hook } from '../step.ts';
import { mergeConfigs, testConfig, type Config } from './config.ts';
import {
  asksDatabase,
  relationValue,
  templateContext,
  type ProjectContext,
  type Rendering,
} from './context.ts';
import { classify, neededBy, notRun, splitStatements, type HookStatement } from './hooks.ts';
import type { Node } from './nodes.ts';
import type { Reader } from './properties.ts';
import type { DbtSource } from './sources.ts';

const ANY_INVOCATION = { id: '00000000-0000-0000-0000-000000000000', time: Date.UTC(2000, 0, 1) };

/** Renders a project's models, tests and hooks, once its tables have names. */
export class DbtCompiler {
  readonly sources = new Map<string, DbtSource>();
  /** The config of each singular test, by file. */
  readonly testConfigs = new Map<string, Config>();
  readonly startHooks: HookStatement[] = [];
  private readonly preHooks = new Map<Node, Record<'full' | 'incremental', HookStatement[]>>();
  private readonly used = new Set<HookStatement>();
  /** Makes file paths relative to a project that is not the workspace itself. */
  private readonly searchPath: Hook[];
  private readonly byName: Map<string, Node>;
  private readonly byTable: Map<string, Node>;

  constructor(
    private readonly project: ProjectContext,
    private readonly reader: Reader,
    nodes: readonly Node[],
    private readonly disabled: ReadonlySet<string>,
    /** The tables that no dbt project defines. */
    private readonly others: Catalog,
  ) {
    const { file } = project.dbt.project;
    const folder = posix.dirname(file);
    const sql = `SET SESSION file_search_path = current_setting('file_search_path') || ${literal(`/${folder}`)}`;
    this.searchPath = folder === '.' ? [] : [{ sql, place: { file } }];
    this.byName = new Map(nodes.map((node) => [node.name, node]));
    this.byTable = new Map(nodes.map((node) => [node.table, node]));
  }

  compile(
    template: TextFile,
    scope: PipelineScope,
    { table, incremental, values }: CompileOptions,
  ): Compiled {
    const node = table && this.byTable.get(table);
    const given = fromPlain(values?.given);
    const tested = [...this.byTable.values()].find(
      (each) => given instanceof Map && given.get('model') === QUOTING[scope.engine].relation(each.table),
    );
    if (tested && given instanceof Map) given.set('model', relationValue(tested.table, this.within(scope)));
    let config = this.testConfigs.get(template.file) ?? {};
    const rendering: Partial<Rendering> = {
      incremental,
      values: { given },
      onVar: (name) => scope.paramsRead.add(name),
      onConfig: (settings) => (config = mergeConfigs(config, settings)),
    };
    const { sql, references, isVolatile } = this.render(template, node, rendering, scope);
    const stable = isVolatile
      ? this.render(template, node, { ...rendering, invocation: () => ANY_INVOCATION }, scope).sql
      : sql;

    const hooks = neededBy(sql, [
      ...this.startHooks,
      ...((node && this.preHooks.get(node)?.[incremental ? 'incremental' : 'full']) ?? []),
    ]);
    for (const hook of hooks) this.used.add(hook);
    const hasFiles = [sql, ...hooks.map((hook) => hook.sql)].some(readsFiles);
    // dbt runs every model every time, so one that reads the clock must at least run each day.
    const day =
      table && node?.baseConfig.materialized !== 'view' && readsClock(sql)
        ? new Date(this.project.invocation.time).toISOString().slice(0, 10)
        : undefined;
    return {
      sql,
      template,
      references: [...new Set([...references, ...hooks.flatMap((hook) => hook.references)])].filter(
        (name) => name !== table || references.includes(name),
      ),
      changesOf: [],
      config: table ? {} : testConfig(config),
      dbt: {
        hooks: [...(hasFiles ? this.searchPath : []), ...hooks],
        definition: [stable, ...hooks.filter((hook) => !hook.isVolatile).map((hook) => hook.sql)].join(';\n'),
        needsSession: hasFiles || hooks.some(({ subject }) => subject !== undefined),
        day,
      },
    };
  }

  /** Reads the hooks of the profile and of dbt_project.yml. */
  readRunHooks(): void {
    const { project, target } = this.project.dbt;
    const written = (key: string) =>
      [project.content[key] ?? []]
        .flat()
        .map((hook, index) => ({ hook, place: project.yaml.placeOf([key, index]) }));
    for (const { sql, place } of target.settings) this.startHooks.push(...this.statements([sql], place, []));
    for (const { hook, place } of written('on-run-start'))
      this.startHooks.push(...this.readHook(hook, place));
    for (const { hook, place } of written('on-run-end')) this.reportAfterwards(this.readHook(hook, place));
  }

  readNodeHooks(node: Node): void {
    const read = (incremental: boolean, ...keys: string[]) =>
      keys
        .flatMap((key) => node.config[key] ?? [])
        .flatMap((hook) => this.readHook(hook, { file: node.file }, node, incremental));
    const isIncremental = node.baseConfig.materialized === 'incremental';
    this.preHooks.set(node, {
      full: read(false, 'pre_hook', 'sql_header'),
      incremental: isIncremental ? read(true, 'pre_hook', 'sql_header') : [],
    });
    this.reportAfterwards([...read(false, 'post_hook'), ...(isIncremental ? read(true, 'post_hook') : [])]);
  }

  /** To be asked once everything has been compiled. */
  unusedHooks() {
    const unused = [
      this.startHooks,
      ...[...this.preHooks.values()].flatMap(({ full, incremental }) => [full, incremental]),
    ]
      .flat()
      .filter((hook) => hook.qualified && !this.used.has(hook));
    return unused.map((hook) =>
      notRun(hook, `no model reads ${hook.subject}, and it would not outlast the step`),
    );
  }

  private reportAfterwards(statements: HookStatement[]): void {
    this.reader.warnings.push(
      ...statements.map((hook) => notRun(hook, "a step's session ends once its table is built")),
    );
  }

  private readHook(hook: unknown, place: Place, node?: Node, incremental = false): HookStatement[] {
    const queries: string[] = [];
    const values: Record<string, Value> = {
      results: [],
      schemas: [...new Set([...this.byTable.keys()].map((table) => table.replace(/\..*/, '')))],
      // A hook's macro often issues its statements this way and never looks at the result.
      run_query: ([sql]) => {
        queries.push(str(sql));
        return new Instance('', () => {
          throw asksDatabase('Reading the result of run_query()');
        });
      },
    };
    const text = str(fromPlain(isMapping(hook) ? hook.sql : hook));
    const read = () => {
      const { sql, references, isVolatile } = this.render(
        { file: place.file ?? '', line: place.line, text },
        node,
        { values, incremental },
      );
      return this.statements([...queries, sql], place, references).map((statement) => ({
        ...statement,
        isVolatile,
      }));
    };
    return collectProblems(this.reader.problems, read) ?? [];
  }

  private statements(scripts: string[], place: Place, references: TableName[]): HookStatement[] {
    const isLakeTable = (name: string) => this.byTable.has(name) || this.others.tables.has(name as TableName);
    return scripts.flatMap(splitStatements).flatMap((sql) => {
      const outcome = classify(sql, place, isLakeTable);
      if (typeof outcome === 'string') this.reader.warnings.push(notRun({ sql, place }, outcome));
      return typeof outcome === 'object'
        ? { ...outcome, references: references.filter((name) => sql.includes(relation(name))) }
        : [];
    });
  }

  private render(
    template: Template,
    node: Node | undefined,
    rendering: Partial<Rendering>,
    scope?: PipelineScope,
  ) {
    const references = new Set<TableName>();
    let isVolatile = false;
    const refer = (table: TableName) => {
      references.add(table);
      return table;
    };
    const project = this.within(scope);
    const context = templateContext(project, {
      execute: true,
      config: node?.config,
      ref: (name, within) => refer(this.ref(name, within, scope?.catalog ?? this.others)),
      source: (owner, table) => {
        const source = this.sources.get(`${owner}.${table}`);
        if (!source)
          throw fault(
            `There is no source ${owner}.${table}.`,
            suggest(`${owner}.${table}`, this.sources.keys()) ?? 'Declare it under sources: in a YAML file.',
          );
        return relationValue(refer(source.table), project, source.shown);
      },
      invocation: () => {
        isVolatile = true;
        return this.project.invocation;
      },
      ...rendering,
      values: {
        ...(node && { this: relationValue(node.table, project), model: node.value }),
        ...rendering.values,
      },
    });
    const sql = render(template, new Scope(context));
    return { sql, references: [...references], isVolatile };
  }

  private ref(name: string, within: string | undefined, catalog: Catalog): TableName {
    const own = within === undefined && this.byName.get(name);
    if (own) return own.table;
    if (this.disabled.has(name))
      throw new TarnError('invalid', `${name} is disabled, so nothing can read it.`, {
        hint: 'Enable it, or disable this too.',
      });
    return catalog.ref(name, '', within);
  }

  private within(scope: PipelineScope | undefined): ProjectContext {
    return scope ? { ...this.project, date: scope.date, engine: scope.engine } : this.project;
  }
}
