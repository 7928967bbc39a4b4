import type { TableName } from '../../table-name.ts';
import { editYaml } from '../../workspace/edit/yaml.ts';
import { rejectsTable } from '../catalog.ts';
import { outlineWorkspace } from '../outline.ts';
import { tablesNamedIn } from '../references.ts';
import type { ChangeOf, Effects } from './change.ts';
import { readsLakeDirectly, refuseSnapshot, type Project } from './project.ts';
import { replaceTablesInFile } from './table-mentions.ts';

export function deleteTable(project: Project, { table }: ChangeOf<'delete-table'>): Effects {
  const { kind, pipeline, place } = project.table(table);
  refuseSnapshot(project.table(table));
  const isSource = kind === 'source';
  const entries = isSource
    ? [{ file: project.manifest(pipeline), path: project.sourcePath(table) }]
    : project.entries(pipeline).filter((entry) => entry.table === table);
  const writes: Record<string, string> = {};
  for (const { file, path } of entries.toReversed()) {
    writes[file] = editYaml(writes[file] ?? project.text(file), [{ path }]);
  }
  const remove = isSource ? undefined : place.file;
  const tables = isSource ? [table, rejectsTable(table)] : [table];
  return {
    writes,
    remove,
    notes: project.built.has(table)
      ? [`The table ${table} stays in the lake with its history, and is no longer updated.`]
      : [],
    warnings: dependants(project, tables, (file, text) => (file === remove ? '' : (writes[file] ?? text))),
  };
}

export function deletePipeline(project: Project, change: ChangeOf<'delete-pipeline'>): Effects {
  const pipeline = project.pipeline(change.pipeline);
  const tables = [...project.catalog.tables.values()].filter((table) => table.pipeline === pipeline);
  return {
    remove: pipeline.directory,
    notes: ['Its models, tests, macros and dashboards are deleted. Its tables and inbox files stay.'],
    warnings: dependants(
      project,
      tables.map(({ name }) => name),
      (file, text) => (file.startsWith(`${pipeline.directory}/`) ? '' : text),
    ),
  };
}

export function deleteParam(project: Project, { name, ...change }: ChangeOf<'delete-param'>): Effects {
  const pipeline = project.pipeline(change.pipeline);
  const file = project.manifest(pipeline);
  const readers = project
    .templates(pipeline)
    .filter(([, text]) => [...text.matchAll(/\bvar\s*\(\s*['"]([^'"]*)/g)].some(([, read]) => read === name));
  return {
    writes: { [file]: editYaml(project.text(file), [{ path: ['params', name] }]) },
    warnings: listed(
      'These read it with var():',
      readers.map(([reader]) => reader),
    ),
  };
}

/** `remaining` gives a file's text after the change. */
function dependants(
  project: Project,
  tables: TableName[],
  remaining: (file: string, text: string) => string,
) {
  const isGone = (table: TableName) => tables.includes(table);
  // The outline also knows the models that read a table through a macro.
  const models = outlineWorkspace(project.workspace)
    .nodes.filter(({ file, reads }) => reads.some(isGone) && remaining(file, project.text(file)) !== '')
    .map(({ file }) => file);
  const mentions = project.workspace.pipelines.flatMap((pipeline) =>
    project
      .templates(pipeline)
      .filter(([file, text]) =>
        tablesNamedIn(remaining(file, text), project.catalog, pipeline.name).some(isGone),
      )
      .map(([file]) => file),
  );
  const readers = [...project.texts].flatMap(([file, whole]) => {
    const text = readsLakeDirectly(file) ? remaining(file, whole) : '';
    return replaceTablesInFile(file, text, (table) => (isGone(table) ? '' : undefined)) === text
      ? []
      : [file];
  });
  return [
    ...listed('These depend on it, and their pipeline cannot run until they are changed:', [
      ...models,
      ...mentions,
    ]),
    ...listed('These will go on showing its old rows:', readers),
  ];
}

function listed(heading: string, files: string[]): string[] {
  const names = [...new Set(files)].map((file) => file.replace(/^pipelines\//, ''));
  return names.length > 0 ? [[heading, ...names].join('\n')] : [];
}
