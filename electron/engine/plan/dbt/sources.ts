import { literal, relation } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import { tableName, type TableName } from '../../table-name.ts';
import { isMapping } from '../../workspace/dbt/base-context.ts';
import { fromPlain, own, str } from '../../workspace/dbt/jinja/values.ts';
import type { TableProperties, TestDeclaration } from '../../workspace/properties.ts';
import { folderConfig, mergeConfigs, type Config } from './config.ts';
import { unsupported } from './context.ts';
import { describe, type Entry, type Reader } from './properties.ts';

export interface DbtSource {
  /** What `source()` stands for: a table of the project, or a model made from `template`. */
  table: TableName;
  template?: string;
  /** Its schema and identifier as the project declares them. */
  shown: { schema: string; table: string };
  properties: TableProperties;
}

export interface Surroundings {
  isOwn(table: TableName): boolean;
  isInLake(table: TableName): boolean;
  isMadeByHook(table: TableName): boolean;
}

const PLACEHOLDERS: Record<string, RegExp> = {
  newstyle: /\{\{|\}\}|\{(\w+)\}/g,
  oldstyle: /%%|%\((\w+)\)s/g,
  template: /\$\$|\$\{?(\w+)\}?/g,
};

export function sourceKey({ parent, content }: Entry): string {
  return `${parent?.name}.${content.name}`;
}

/** Nothing if the source is disabled. */
export function readSource(entry: Entry, reader: Reader, around: Surroundings): DbtSource | undefined {
  const { content, parent = content, place } = entry;
  const { project, target } = reader.dbt;
  const layer = ({ config, meta, freshness, loaded_at_field }: typeof parent) => {
    const { meta: inner, ...rest } = config ?? {};
    const rendered = reader.render(
      {
        ...(freshness !== undefined && { freshness }),
        ...(loaded_at_field !== undefined && { loaded_at_field }),
        ...meta,
        ...(isMapping(inner) && inner),
        ...rest,
      },
      place,
    );
    return isMapping(rendered) ? rendered : {};
  };
  const outer = folderConfig(project, 'sources', [parent.name, content.name], reader.render);
  const config = mergeConfigs(isMapping(outer.meta) ? outer.meta : {}, outer, layer(parent), layer(content));
  if (config.enabled === false) return undefined;
  const text = (value: unknown) => str(fromPlain(reader.render(value, place)));
  const shown = {
    schema: text(parent.schema ?? parent.name),
    table: text(content.identifier ?? content.name),
  };
  const properties = describe(entry, reader);
  properties.tests.push(...freshnessTests(config, entry));

  const named: TableName = `${shown.schema.toLowerCase()}.${shown.table.toLowerCase()}`;
  const model = (template: string) => ({
    table: tableName(`source_${parent.name}`, content.name),
    template,
    shown,
    properties,
  });
  const from = (sql: string) => model(`{% raw %}select * from ${sql}{% endraw %}`);
  if (config.plugin)
    throw unsupported(
      `The plugin ${text(config.plugin)}, which reads the source ${sourceKey(entry)},`,
      'Load the data with a source in pipeline.yml.',
    );
  if (typeof config.external_location === 'string') {
    const fields = {
      ...config,
      name: content.name,
      identifier: shown.table,
      schema: shown.schema,
      database: target.values.database,
    };
    return from(externalLocation(config.external_location, fields));
  }
  if (around.isOwn(named)) return { table: named, shown, properties };
  if (around.isInLake(named)) return model(`select * from {{ ref(${JSON.stringify(named)}) }}`);
  if (around.isMadeByHook(named)) return from(relation(named));
  if (target.databaseFile && text(parent.database ?? target.values.database) === target.values.database) {
    return from(
      `read_duckdb(${literal(target.databaseFile)}, schema_name = ${literal(shown.schema)}, table_name = ${literal(shown.table)})`,
    );
  }
  throw new TarnError(
    'not-found',
    `The source ${sourceKey(entry)} is nowhere to be found: no seed, pipeline or database file of the profile holds ${named}.`,
    {
      hint: 'Give it an external_location, or load it with a source in pipeline.yml and set schema: bronze here.',
    },
  );
}

function externalLocation(written: string, fields: Config): string {
  const pattern = own(PLACEHOLDERS, str(fromPlain(fields.formatter ?? 'newstyle')));
  if (!pattern) throw unsupported('This formatter', 'Choose newstyle, oldstyle or template.');
  const location = written.replace(pattern, (whole, key?: string) => {
    if (key === undefined) return whole.charAt(0);
    if (!Object.hasOwn(fields, key))
      throw new TarnError('invalid', `external_location has ${whole}, which the source does not define.`);
    return str(fromPlain(fields[key]));
  });
  return location.includes('(') || location.startsWith("'") ? location : literal(location);
}

/** These only warn, because `dbt build` does not stop for a stale source either. */
function freshnessTests({ freshness, loaded_at_field }: Config, { place }: Entry): TestDeclaration[] {
  if (!isMapping(freshness) || !loaded_at_field) return [];
  return ['warn_after', 'error_after'].flatMap((key) => {
    const limit = freshness[key];
    if (!isMapping(limit) || !limit.count) return [];
    const values = {
      loaded_at_field,
      count: limit.count,
      period: limit.period,
      filter: freshness.filter ?? 'true',
    };
    return {
      test: 'source_freshness',
      place,
      settings: { name: `freshness_${key}`, arguments: values, config: { severity: 'warn' } },
    };
  });
}
