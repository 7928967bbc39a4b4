import { posix } from 'node:path';
import { TarnError } from '../../errors.ts';
import { tableName } from '../../table-name.ts';
import { editYaml, valueAt, yamlValue } from '../../workspace/edit/yaml.ts';
import { readPipelineFile } from '../../workspace/pipeline-file.ts';
import { resolveParams } from '../../workspace/params.ts';
import { referenceCode, referenceTo } from '../references.ts';
import type { ChangeOf, Effects } from './change.ts';
import type { Project } from './project.ts';
import { keepMeanings, takeover } from './rename.ts';
import { replaceTables } from './table-mentions.ts';

export function createPipeline(project: Project, { name }: ChangeOf<'create-pipeline'>): Effects {
  project.requireFreePipelineName(name);
  return { writes: { [`pipelines/${name}/pipeline.yml`]: '# The sources and params of this pipeline.\n' } };
}

/** `sql` is plain SQL, as the console runs it. The pipeline is created too, if there is none of that name. */
export function createModel(project: Project, change: ChangeOf<'create-model'>): Effects {
  const { schema, name, sql } = change;
  const directory = `pipelines/${change.pipeline}`;
  const known = project.workspace.pipelines.find((pipeline) => pipeline.name === change.pipeline);
  const folder = posix.join(known?.directory ?? directory, known?.dbt?.project.paths.models[0] ?? 'models');
  const model = { file: `${folder}/${schema}/${name}.sql`, text: '', schema, name };
  const empty = { params: [], sources: [], properties: [], tests: [], macros: [], seeds: [], problems: [] };
  const pipelines = known
    ? project.with(known, { models: [...known.models, model] })
    : [...project.workspace.pipelines, { ...empty, name: change.pipeline, directory, models: [model] }];
  const catalog = project.catalogOf(pipelines);

  const strangers = new Set<string>();
  const template = replaceTables(
    sql.trim().replace(/;$/, ''),
    (table) => {
      if (project.catalog.tables.has(table))
        return `{{ ${referenceCode(referenceTo(table, catalog, change.pipeline))} }}`;
      if (project.built.has(table)) strangers.add(table);
      return undefined;
    },
    // What would open a Jinja tag is only text here.
    (text) => text.replace(/\{[{%#]/g, (opener) => `{{ '${opener}' }}`),
  );
  return {
    writes: {
      ...(!known && createPipeline(project, { kind: 'create-pipeline', name: change.pipeline }).writes),
      ...keepMeanings(project, pipelines, new Map()),
      [model.file]: template && `${template}\n`,
    },
    warnings: [
      ...takeover(project.built, tableName(schema, name)),
      ...[...strangers].map((table) => `No pipeline defines ${table}, so a model cannot read it.`),
    ],
  };
}

/** A form's edits to `pipeline.yml`. They are refused if they would leave it wrong. */
export function configure(project: Project, { adds, edits, ...change }: ChangeOf<'configure'>): Effects {
  const pipeline = project.pipeline(change.pipeline);
  const file = project.manifest(pipeline);
  if (adds && valueAt(yamlValue(project.text(file)), adds) !== undefined) {
    throw new TarnError('conflict', `The name ${adds.at(-1)} is already taken.`);
  }
  const text = editYaml(project.text(file), edits);
  const configured = readPipelineFile({ file, text });
  resolveParams(configured.params, {});
  project.catalogOf(project.with(pipeline, configured));
  return { writes: { [file]: text } };
}
