import { posix } from 'node:path';
import { relation } from '../../compute/sql.ts';
import { collectProblems, TarnError } from '../../errors.ts';
import { splitTableName, tableName, type TableName } from '../../table-name.ts';
import { editYaml, renameYamlKey } from '../../workspace/edit/yaml.ts';
import type { Pipeline } from '../../workspace/pipeline.ts';
import { rejectsTable } from '../catalog.ts';
import { describedTable } from '../compile-pipeline.ts';
import { referenceTo, resolve, rewriteReferences } from '../references.ts';
import type { ChangeOf, Effects } from './change.ts';
import { readsLakeDirectly, refuseSnapshot, type Project } from './project.ts';
import { replaceTablesInFile } from './table-mentions.ts';

export function renameModel(project: Project, { table, schema, name }: ChangeOf<'rename-model'>): Effects {
  const declared = project.table(table);
  if (declared.kind !== 'model') throw new TarnError('usage', `${table} is not a model.`);
  refuseSnapshot(declared);
  const { pipeline, model } = declared;
  const folder =
    schema === model.schema ? posix.dirname(model.file) : `${pipeline.directory}/models/${schema}`;
  const file = `${folder}/${name}.sql`;
  const models = pipeline.models.map((each) => (each === model ? { ...model, schema, name, file } : each));
  const renamed = tableName(schema, name);
  return {
    writes: keepMeanings(project, project.with(pipeline, { models }), new Map([[table, renamed]])),
    move: { from: model.file, to: file },
    ...fateOfTable(project, table, renamed, 'builds'),
  };
}

export function renameSource(project: Project, { table, name }: ChangeOf<'rename-source'>): Effects {
  const { pipeline } = project.table(table);
  const renamed = tableName('bronze', name);
  const sources = pipeline.sources.map((each) => (each.name === table ? { ...each, name: renamed } : each));
  const renames = new Map([
    [table, renamed],
    [rejectsTable(table), rejectsTable(renamed)],
  ]);
  const writes = keepMeanings(project, project.with(pipeline, { sources }), renames);
  const file = project.manifest(pipeline);
  writes[file] = renameYamlKey(writes[file] ?? project.text(file), project.sourcePath(table), name);
  return {
    writes,
    ...fateOfTable(project, table, renamed, 'loads the files that are still in the inbox into'),
  };
}

export function renamePipeline(
  project: Project,
  { pipeline: old, name }: ChangeOf<'rename-pipeline'>,
): Effects {
  const pipeline = project.pipeline(old);
  project.requireFreePipelineName(name, pipeline);
  const inbox = `Files in inbox/${old} stay where they are, and its sources will read inbox/${name}. Rename that folder too, and no file is loaded twice.`;
  return {
    writes: keepMeanings(project, project.with(pipeline, { name }), new Map()),
    move: { from: pipeline.directory, to: `pipelines/${name}` },
    notes: [
      'Its tables keep their names, rows and history.',
      ...(pipeline.orchestration?.schedules.length
        ? ['Its schedules will be off, until you switch them on again.']
        : []),
    ],
    warnings: pipeline.sources.length > 0 ? [inbox] : [],
  };
}

/**
 * The edits after which every name in the workspace means the table that it meant before. That covers
 * more than mentions of the renamed table: its new name may capture a `ref` to a namesake.
 */
export function keepMeanings(
  project: Project,
  pipelines: readonly Pipeline[],
  renames: ReadonlyMap<TableName, TableName>,
): Record<string, string> {
  const catalog = project.catalogOf(pipelines);
  const texts = new Map(project.texts);
  const update = (file: string, change: (text: string) => string) =>
    texts.set(file, change(texts.get(file) ?? ''));
  const now = (table: TableName | undefined) => table && (renames.get(table) ?? table);

  for (const [index, before] of project.workspace.pipelines.entries()) {
    const after = pipelines[index] ?? before;
    for (const [file] of project.templates(before)) {
      update(file, (text) =>
        rewriteReferences(text, (reference) => {
          const meant = now(resolve(reference, project.catalog, before.name));
          const isLost = meant && resolve(reference, catalog, after.name) !== meant;
          return isLost ? referenceTo(meant, catalog, after.name) : undefined;
        }),
      );
    }
    for (const { file, path, properties, table } of project.entries(before)) {
      const meant = now(table);
      if (!meant) continue;
      const value = [properties.name, splitTableName(meant).table, meant].find(
        (name) =>
          collectProblems([], () => describedTable({ ...properties, name }, after, catalog)) === meant,
      );
      update(file, (text) => editYaml(text, [{ path: [...path, 'name'], value: value ?? meant }]));
    }
  }
  for (const file of renames.size > 0 ? [...texts.keys()].filter(readsLakeDirectly) : []) {
    update(file, (text) => replaceTablesInFile(file, text, (table) => asSql(renames.get(table))));
  }
  return Object.fromEntries([...texts].filter(([file, text]) => text !== project.text(file)));
}

function asSql(table: TableName | undefined): string | undefined {
  return table && (/^(bronze|silver|gold|staging)\.[a-z_]\w*$/.test(table) ? table : relation(table));
}

function fateOfTable(project: Project, old: TableName, renamed: TableName, verb: string): Effects {
  const { built } = project;
  if (old === renamed) return {};
  const stays = `The table ${old} stays in the lake with its history, and is no longer updated. The next run ${verb} ${renamed}.`;
  return {
    notes: built.has(old) ? [stays] : [],
    warnings: [...takeover(built, renamed), ...staleSchedules(project, old)],
  };
}

function staleSchedules(project: Project, old: TableName): string[] {
  const namesIt = (selector: string) =>
    selector.split(/[\s,+]/).some((word) => word === old || word === splitTableName(old).table);
  return (project.table(old).pipeline.orchestration?.schedules ?? [])
    .filter(({ select }) => select?.some(namesIt))
    .map(({ name }) => `The schedule ${name} selects ${old} by name. Give it the new name too.`);
}

export function takeover(built: ReadonlySet<TableName>, table: TableName): string[] {
  return built.has(table)
    ? [`The lake already has a table ${table}. The next run writes a new version of it.`]
    : [];
}
