import { identifier } from '../../compute/sql.ts';
import type { Engine } from '../../engines.ts';
import { TarnError } from '../../errors.ts';
import { suggest } from '../../suggest.ts';
import { splitTableName, type TableName } from '../../table-name.ts';
import { baseContext, type Environment } from '../../workspace/dbt/base-context.ts';
import { datetimeModule, moment } from '../../workspace/dbt/jinja/datetime.ts';
import { literalFilter } from '../../workspace/dbt/jinja/filters.ts';
import { Scope, type Globals } from '../../workspace/dbt/jinja/scope.ts';
import { render } from '../../workspace/dbt/jinja/statements.ts';
import {
  callable,
  fault,
  fromPlain,
  Instance,
  instance,
  invoke,
  own,
  pairs,
  str,
  toPlain,
  type Callable,
  type Value,
} from '../../workspace/dbt/jinja/values.ts';
import type { DbtProject } from '../../workspace/dbt/project.ts';
import { BUILT_IN_FILE } from '../generic-tests.ts';
import type { Macro } from '../macros.ts';
import { QUOTING } from '../quoting.ts';
import { dbtMacros } from './built-in-macros.ts';
import { sparkMacros } from './spark-macros.ts';

/** What is the same for every template of a project. */
export interface ProjectContext {
  dbt: DbtProject;
  engine: Engine;
  macros: ReadonlyMap<string, Macro>;
  vars: ReadonlyMap<string, Value>;
  varsRead: Set<string>;
  environment: Environment;
  date: string | undefined;
  invocation: Invocation;
}

export interface Invocation {
  id: string;
  time: number;
}

/** What one rendering knows and reports. */
export interface Rendering {
  /** False while the project is parsed, when tables have no names yet. */
  execute: boolean;
  ref(name: string, within: string | undefined): TableName;
  source(owner: string, table: string): Value;
  config?: Record<string, unknown>;
  onConfig?(settings: Record<string, unknown>): void;
  onVar?(name: string): void;
  /** Asked only by a template that reads the clock or the invocation. */
  invocation?(): Invocation;
  incremental?: boolean;
  values?: Record<string, Value>;
}

const byName = (macros: Macro[]) => new Map(macros.map((macro) => [macro.name, macro]));
const BUILT_IN = { duckdb: byName(dbtMacros), spark: byName([...dbtMacros, ...sparkMacros]) };
const PACKAGE =
  /^(dbt_(?!version$)\w+|codegen|audit_helper|elementary|fivetran_utils|automate_dv|spark_utils)$/;
const INTROSPECTION = [
  'run_query',
  'statement',
  'load_result',
  'load_relation',
  'get_columns_in_relation',
  'get_columns_in_query',
];

export function unsupported(what: string, hint?: string): TarnError {
  return new TarnError('unsupported', `${what} is not supported.`, hint ? { hint } : {});
}

export function asksDatabase(what: string): TarnError {
  return unsupported(
    what,
    'Templates are rendered before anything runs. Use a var, or SQL such as PIVOT and COLUMNS().',
  );
}

export function relationValue(
  table: TableName,
  { dbt, engine }: ProjectContext,
  shown = splitTableName(table),
): Value {
  const { relation } = QUOTING[engine];
  const made: Instance = instance(relation(table), {
    database: dbt.target.values.database,
    schema: shown.schema,
    name: shown.table,
    identifier: shown.table,
    table: shown.table,
    render: () => relation(table),
    include: (_, parts) =>
      parts.get('identifier') === false
        ? identifier(shown.schema)
        : parts.get('schema') === false
          ? identifier(shown.table)
          : made,
  });
  return made;
}

/** dbt's names for one template. Macros see these, and not the variables of whatever calls them. */
export function templateContext(project: ProjectContext, rendering: Rendering): Globals {
  const { dbt, engine, macros } = project;
  const { name: projectName } = dbt.project.content;
  const base = baseContext(project.environment);
  const invocation = () => rendering.invocation?.() ?? project.invocation;
  const definitions = new Map<Macro, Value>();
  const define = (macro: Macro | undefined): Value | undefined => {
    if (macro && !definitions.has(macro)) {
      const scope = shared.child();
      render(macro, scope);
      definitions.set(macro, scope.get(macro.name));
    }
    return macro && definitions.get(macro);
  };
  const variant = (name: string) =>
    define(macros.get(`${engine}__${name}`) ?? macros.get(`default__${name}`));
  const builtIn = (name: string) =>
    (BUILT_IN[engine].has(name) ? variant(name) : undefined) ??
    define(BUILT_IN[engine].get(name.replace(/^(default|duckdb|spark)__/, '')));
  const macroNamed = (name: string) =>
    (macros.get(name)?.file === BUILT_IN_FILE && builtIn(name)) || define(macros.get(name));
  const introspect =
    (what: string): Callable =>
    () => {
      if (rendering.execute) throw asksDatabase(what);
      return what.includes('columns') ? [] : null;
    };

  const adapter: Record<string, Value> = {
    type: () => engine,
    quote: ([name]) => identifier(str(name)),
    dispatch: callable('macro_name', (given) => {
      const name = str(given);
      const found = variant(name) ?? builtIn(name);
      if (!found) throw fault(`There is no macro ${engine}__${name} or default__${name}.`);
      return found;
    }),
  };
  const readVar = callable('name default', (given, fallback) => {
    const name = str(given);
    project.varsRead.add(name);
    rendering.onVar?.(name);
    const value = project.vars.has(name) ? project.vars.get(name) : fallback;
    if (typeof value === 'string' && project.vars.has(name))
      return render({ file: dbt.project.file, text: value }, shared.child());
    if (value !== undefined || !rendering.execute) return value ?? null;
    throw fault(
      `There is no var "${name}".`,
      suggest(name, project.vars.keys()) ??
        'Declare it under vars: in dbt_project.yml, or give it with --param.',
    );
  });
  const setting = callable(
    'name default',
    (name, fallback = null) => fromPlain(own(rendering.config ?? {}, str(name))) ?? fallback,
  );
  const functions: Record<string, Value> = {
    ref: ([first, second], keywords) => {
      if (keywords.get('v') ?? keywords.get('version')) throw unsupported('A ref to a version of a model');
      const within = second === undefined || first === projectName ? undefined : str(first);
      return relationValue(rendering.ref(str(second ?? first), within), project);
    },
    source: callable('source_name table_name', (owner, table) => rendering.source(str(owner), str(table))),
    config: instance('<config>', { get: setting, require: setting }, ([given], keywords) => {
      rendering.onConfig?.(
        Object.fromEntries([...pairs(given), ...keywords].map(([key, value]) => [str(key), toPlain(value)])),
      );
      return '';
    }),
    var: instance('<var>', { has_var: ([name]) => project.vars.has(str(name)) }, readVar),
    is_incremental: () => rendering.incremental ?? false,
    should_full_refresh: () => {
      throw unsupported('should_full_refresh()', 'is_incremental() is false on a full refresh.');
    },
    execute: rendering.execute,
    project_name: projectName,
    target: fromPlain({ ...dbt.target.values, type: engine }),
    '|literal': literalFilter(QUOTING[engine].literal),
    run_date: project.date ?? null,
    flags: strict('flags', (name) => (name === 'WHICH' ? 'build' : undefined)),
    adapter: new Instance('<adapter>', (name) => own(adapter, name) ?? introspect(`adapter.${name}()`)),
    modules: strict('modules', (name) =>
      name === 'datetime' ? datetimeModule(() => invocation().time) : undefined,
    ),
    api: strict('api', (name) =>
      name === 'Column'
        ? strict('api.Column', (method) =>
            method === 'translate_type' ? ([type]) => str(type).replace(/^string$/i, 'TEXT') : undefined,
          )
        : undefined,
    ),
    graph: rendering.execute ? strict('graph', () => undefined) : new Map(),
    dbt: strict(
      'dbt',
      (name) =>
        builtIn(name) ?? (INTROSPECTION.includes(name) ? introspect(`${name}()`) : own(functions, name)),
    ),
    [projectName]: new Instance(projectName, macroNamed),
    builtins: new Instance('<builtins>', (name) => own(functions, name)),
    ...Object.fromEntries(INTROSPECTION.map((name) => [name, introspect(`${name}()`)])),
    ...rendering.values,
  };
  const globals: Globals = (name) => {
    if (name === 'run_started_at') return moment(invocation().time, 'aware');
    if (name === 'invocation_id') return invocation().id;
    const found = [macroNamed(name), own(functions, name), base(name)].find((value) => value !== undefined);
    if (found !== undefined || !PACKAGE.test(name)) return found;
    return new Instance('', (macro) => () => {
      throw new TarnError(
        'unsupported',
        `${name}.${macro} is a macro of a dbt package, and packages are not supported.`,
        { hint: "Write its SQL here, or as a macro of the project's own." },
      );
    });
  };
  const shared = new Scope(globals);
  return globals;
}

/** An object of which only a part exists here. The rest is refused, where Jinja would take it for false. */
function strict(owner: string, attribute: (name: string) => Value | undefined): Instance {
  return new Instance(`<${owner}>`, (name) => {
    const value = attribute(name);
    if (value === undefined) throw unsupported(`${owner}.${name}`);
    return value;
  });
}

export function callMacro(globals: Globals, name: string, ...values: Value[]): string {
  return str(invoke(globals(name) ?? null, values)).trim();
}
