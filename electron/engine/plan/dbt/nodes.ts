import { posix } from 'node:path';
import { collectProblems, type Place, type Problem } from '../../errors.ts';
import { tableName, type TableName } from '../../table-name.ts';
import { isMapping } from '../../workspace/dbt/base-context.ts';
import { Scope } from '../../workspace/dbt/jinja/scope.ts';
import { render } from '../../workspace/dbt/jinja/statements.ts';
import { fromPlain, type Value } from '../../workspace/dbt/jinja/values.ts';
import { readSnapshotFile } from '../../workspace/snapshots.ts';
import type { TextFile } from '../../workspace/text-file.ts';
import { folderConfig, foldersOf, mergeConfigs, translateConfig, type Config, type Kind } from './config.ts';
import { callMacro, relationValue, templateContext, unsupported, type ProjectContext } from './context.ts';
import type { Entry, Reader } from './properties.ts';

/** A model, seed or snapshot that is enabled. */
export interface Node extends TextFile, Parsed {
  kind: Kind;
  name: string;
  table: TableName;
  folders: string[];
  /** Its config in Tarn's terms. */
  baseConfig: Config;
  entry?: Entry;
  /** What its templates read as `model`. */
  value: Value;
}

export interface Parsed {
  config: Config;
  refs: string[];
  /** As `source.table`. */
  sources: string[];
  problem?: Problem;
}

/** Renders a template as dbt does first, with `execute` false, to learn its config and what it reads. */
export function parse(template: TextFile, project: ProjectContext, config: Config): Parsed {
  const { name } = posix.parse(template.file);
  const { schema } = project.dbt.target.values;
  const parsed: Parsed = { config: { ...config }, refs: [], sources: [] };
  const context = templateContext(project, {
    execute: false,
    config: parsed.config,
    onConfig: (settings) => Object.assign(parsed.config, mergeConfigs(parsed.config, settings)),
    ref: (model) => {
      parsed.refs.push(model);
      return `${schema}.${model}`;
    },
    source: (owner, table) => {
      parsed.sources.push(`${owner}.${table}`);
      return relationValue(`${owner}.${table}`, project);
    },
    values: { this: relationValue(`${schema}.${name}`, project), model: fromPlain({ name, config }) },
  });
  const problems: Problem[] = [];
  collectProblems(problems, () => render(template, new Scope(context)));
  return { ...parsed, problem: problems[0] };
}

export function readNodes(
  project: ProjectContext,
  reader: Reader,
  entries: Entry[],
): { nodes: Node[]; disabled: Set<string> } {
  const { dbt, problems, warnings } = reader;
  const named = (kind: Kind, { file, text }: TextFile) => ({
    kind,
    file,
    text,
    name: posix.parse(file).name,
  });
  const files = [
    ...dbt.models.map((file) => named('models', file)),
    ...dbt.seeds.map((file) => named('seeds', { file, text: '' })),
    ...dbt.snapshots
      .flatMap((file) => collectProblems(problems, () => readSnapshotFile(file)) ?? [])
      .map((block) => ({ ...named('snapshots', block), name: block.name })),
    ...entries
      .filter(({ section, content }) => section === 'snapshots' && content.relation)
      .map(({ content, place }) => ({
        ...named('snapshots', atPlace(place, `select * from {{ ${content.relation} }}`)),
        name: content.name,
      })),
  ];
  const described = entries.filter(({ section }) => section !== 'sources' && section !== 'tests');
  const disabled = new Set<string>();

  const toNode = (file: (typeof files)[number]): Node[] => {
    const { kind, name } = file;
    const [entry, repeat] = described.filter(({ content }) => content.name === name);
    if (repeat)
      problems.push({
        ...repeat.place,
        message: `${name} is also described in ${entry?.place.file}.`,
        hint: 'Merge the two entries.',
      });
    const folders = foldersOf(dbt.project, file.file);
    const path = [...folders, ...(kind === 'snapshots' ? [posix.parse(file.file).name] : []), name];
    const outer = mergeConfigs(
      folderConfig(dbt.project, kind, path, reader.render),
      entry && entryConfig(entry, reader),
    );
    const parsed = parse(file, project, outer);
    const { config } = parsed;
    if (config.enabled === false) {
      disabled.add(name);
      return [];
    }
    if (parsed.problem) problems.push(parsed.problem);
    const value = fromPlain({
      name,
      resource_type: kind.slice(0, -1),
      package_name: dbt.project.content.name,
      unique_id: [kind.slice(0, -1), dbt.project.content.name, name].join('.'),
      fqn: [dbt.project.content.name, ...path],
      path: [...folders, posix.basename(file.file)].join('/'),
      original_file_path: posix.relative(posix.dirname(dbt.project.file), file.file),
      tags: config.tags ?? [],
      meta: config.meta ?? {},
      version: null,
      config: {
        schema: null,
        alias: null,
        tags: [],
        meta: {},
        materialized: kind === 'models' ? 'view' : kind.slice(0, -1),
        ...config,
      },
    });
    const context = templateContext(project, { execute: false, ref: refusal, source: refusal });
    const schema =
      typeof config.target_schema === 'string'
        ? config.target_schema
        : callMacro(context, 'generate_schema_name', fromPlain(config.schema), value);
    const alias = callMacro(context, 'generate_alias_name', fromPlain(config.alias), value);
    if (value instanceof Map) value.set('schema', schema).set('alias', alias);
    const translate = () =>
      translateConfig(kind, config, (problem) => warnings.push({ file: file.file, ...problem }));
    const baseConfig = collectProblems(problems, translate, { file: file.file }) ?? {};
    return [{ ...file, ...parsed, table: tableName(schema, alias), folders, baseConfig, entry, value }];
  };
  const nodes = files.flatMap(
    (file) => collectProblems(problems, () => toNode(file), { file: file.file }) ?? [],
  );

  for (const node of nodes) {
    const first = nodes.find(({ name }) => name === node.name);
    if (first !== node)
      problems.push({
        file: node.file,
        message: `${first?.file} is also named ${node.name}.`,
        hint: 'Rename one of the two.',
      });
  }
  const names = new Set(files.map(({ name }) => name));
  for (const { content, place } of described) {
    if (content.versions)
      problems.push({
        ...place,
        ...unsupported(`Keeping versions of ${content.name}`, 'Give each version a name of its own.').problem,
      });
    else if (!names.has(content.name))
      warnings.push({
        ...place,
        message: `${content.name} is described here, but no SQL model, seed or snapshot has that name.`,
      });
  }
  return { nodes, disabled };
}

/** A template that stands where its YAML entry does, so that its errors have that line. */
export function atPlace({ file = '', line = 1 }: Place, text: string): TextFile {
  return { file, text: '\n'.repeat(line - 1) + text };
}

export function entryConfig({ content, place }: Entry, reader: Reader): Config {
  const { pre_hook, post_hook, ...rest } = mergeConfigs(
    content.meta && { meta: content.meta },
    content.config,
  );
  const rendered = reader.render(rest, place);
  return {
    ...(isMapping(rendered) && rendered),
    ...(pre_hook !== undefined && { pre_hook }),
    ...(post_hook !== undefined && { post_hook }),
  };
}

function refusal(): never {
  throw unsupported('Reading a table while its name is being chosen');
}
