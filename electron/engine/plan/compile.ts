import type { Engine } from '../engines.ts';
import { TarnError, type Problem } from '../errors.ts';
import { suggest } from '../suggest.ts';
import type { TableName } from '../table-name.ts';
import type { TextFile } from '../workspace/text-file.ts';
import type { Catalog } from './catalog.ts';
import { renderTemplate, type TemplateFunction } from './jinja.ts';
import type { Macro } from './macros.ts';
import { QUOTING } from './quoting.ts';
import { changesView, type Hook } from './step.ts';

/** What every template of one pipeline can see. */
export interface PipelineScope {
  pipeline: string;
  /** The engine that the SQL is for. */
  engine: Engine;
  catalog: Catalog;
  macros: ReadonlyMap<string, Macro>;
  params: ReadonlyMap<string, unknown>;
  environment: Readonly<Record<string, string | undefined>>;
  date: string | undefined;
  /** The date is that of a schedule's slot, and not one that somebody asked for. */
  scheduled?: boolean;
  /** Collects the names that `var` was asked for. */
  paramsRead: Set<string>;
  /** A dbt project's templates are rendered as dbt renders them. */
  dialect?: {
    macros: Macro[];
    compile(template: TextFile, scope: PipelineScope, options: CompileOptions): Compiled;
    /** Those read outside models too, as in hooks and YAML. */
    varsRead: ReadonlySet<string>;
    /** Complete once everything has been compiled. */
    warnings(): Problem[];
  };
}

export interface Compiled {
  sql: string;
  template: TextFile;
  /** The tables and ephemeral models that it names. */
  references: TableName[];
  changesOf: TableName[];
  config: Record<string, unknown>;
  dbt?: {
    hooks: Hook[];
    /** Its SQL and hooks, without what differs from one invocation to the next. */
    definition: string;
    /** It reads files or what a hook creates, which a reader of the lake does not have. */
    needsSession: boolean;
    /** Today, if it reads the clock. */
    day?: string;
  };
}

export interface CompileOptions {
  table?: TableName;
  incremental?: boolean;
  values?: Record<string, unknown>;
}

/** Renders a template with dbt's functions, noting what it refers to and configures. */
export function compile(template: TextFile, scope: PipelineScope, options: CompileOptions = {}): Compiled {
  if (scope.dialect) return scope.dialect.compile(template, scope, options);
  const { relation, literal } = QUOTING[scope.engine];
  const references = new Map<string, TableName>();
  const changesOf = new Set<TableName>();
  const config: Record<string, unknown> = {};

  const refer = (table: TableName) => {
    references.set(relation(table), table);
    return relation(table);
  };
  const functions: Record<string, TemplateFunction> = {
    ref: (first, second) => {
      const [name, within] =
        second === undefined ? [first] : [second, text(first, "ref('pipeline', 'model')")];
      return refer(scope.catalog.ref(text(name, "ref('model')"), scope.pipeline, within));
    },
    source: (owner, table) => {
      const usage = "source('bronze', 'table')";
      return refer(scope.catalog.source(text(owner, usage), text(table, usage)));
    },
    changes: (rendered) => {
      const table = references.get(String(rendered));
      if (!table || !options.table) throw misuse("changes(ref('model')), in a model");
      changesOf.add(table);
      return relation(changesView(table));
    },
    config: (settings) => {
      if (typeof settings !== 'object' || Array.isArray(settings)) throw misuse("config(key='value')");
      Object.assign(config, settings);
      return '';
    },
    var: (name, ...fallback) => readParam(scope, text(name, "var('name')"), fallback),
    env_var: (name, ...fallback) => readEnvironment(scope, text(name, "env_var('NAME')"), fallback),
    // False without a date, so that it is no part of a model's definition, just as the date is not.
    is_scheduled: () => scope.date !== undefined && scope.scheduled === true,
    is_incremental: () => options.incremental ?? false,
  };
  const values = {
    target: { type: scope.engine },
    run_date: scope.date ?? null,
    ...(options.table && { this: relation(options.table) }),
    ...options.values,
  };
  const sql = renderTemplate(template, { macros: scope.macros, values, functions, literal });
  return { sql, template, references: [...references.values()], changesOf: [...changesOf], config };
}

function readParam({ params, paramsRead }: PipelineScope, name: string, fallback: unknown[]): unknown {
  paramsRead.add(name);
  if (params.has(name)) return params.get(name);
  if (fallback.length > 0) return defaultOf(fallback);
  throw new TarnError('invalid', `There is no param "${name}".`, {
    hint: `${suggest(name, params.keys()) ?? ''} Params are declared under params: in pipeline.yml.`.trim(),
  });
}

function readEnvironment({ environment }: PipelineScope, name: string, fallback: unknown[]): unknown {
  const value = Object.hasOwn(environment, name) ? environment[name] : undefined;
  if (value !== undefined) return value;
  if (fallback.length > 0) return defaultOf(fallback);
  throw new TarnError('invalid', `The environment variable ${name} is not set.`, {
    hint: `Set it, or give a default: env_var('${name}', 'value').`,
  });
}

/** The default is given by position, or as `default=`. */
function defaultOf([value]: unknown[]): unknown {
  const isKeyword = typeof value === 'object' && value !== null && Object.keys(value).join() === 'default';
  return isKeyword ? Object.values(value)[0] : value;
}

function text(value: unknown, usage: string): string {
  if (typeof value !== 'string') throw misuse(usage);
  return value;
}

function misuse(usage: string): TarnError {
  return new TarnError('invalid', 'This call has the wrong arguments.', { hint: `Write ${usage}.` });
}
