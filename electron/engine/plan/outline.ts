import type { Place } from '../errors.ts';
import type { TableName } from '../table-name.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { Catalog } from './catalog.ts';
import { compilePipeline, pipelineScope } from './compile-pipeline.ts';
import { resolveDbtProjects } from './dbt/resolve.ts';
import { tablesNamedIn } from './references.ts';
import { seedProperties } from './seeds.ts';

/** A source or model as its author sees it. Unlike a step, it may be ephemeral, or fail to compile. */
export interface OutlineNode {
  name: TableName;
  pipeline: string;
  kind: 'source' | 'seed' | 'model' | 'snapshot' | 'ephemeral';
  file: string;
  line?: number;
  /** Where its description and tests are, if it has an entry. */
  describedAt?: Place;
  description?: string;
  /** The nodes that it names. A table of rejects counts as its source. */
  reads: TableName[];
}

export interface Outline {
  nodes: OutlineNode[];
  /** By pipeline. The generic test `x` is the macro `test_x`. */
  macros: Record<string, string[]>;
}

export function outlineWorkspace(workspace: Workspace): Outline {
  const pipelines = resolveDbtProjects(workspace.pipelines, {}, () => []);
  const catalog = new Catalog(pipelines, () => []);
  const outline: Outline = { nodes: [], macros: {} };
  const nodeOf = (table: TableName) => {
    const declared = catalog.tables.get(table);
    return declared?.kind === 'rejects' ? declared.source.name : table;
  };
  for (const pipeline of pipelines) {
    const scope = pipelineScope(pipeline, catalog, {}, []);
    const compiled = new Map(compilePipeline(pipeline, scope, []).models.map((model) => [model.name, model]));
    outline.macros[pipeline.name] = [...scope.macros.keys()];
    for (const table of catalog.tables.values()) {
      if (table.pipeline !== pipeline || table.kind === 'rejects') continue;
      const node = { name: table.name, pipeline: pipeline.name, file: table.place.file ?? '' };
      if (table.kind === 'source') {
        const { description, place } = table.source.properties;
        outline.nodes.push({ ...node, kind: 'source', line: place.line, description, reads: [] });
        continue;
      }
      if (table.kind === 'seed') {
        const { description, place } = seedProperties(table.name, pipeline, catalog) ?? {};
        outline.nodes.push({ ...node, kind: 'seed', describedAt: place, description, reads: [] });
        continue;
      }
      const model = compiled.get(table.name);
      const materialized = model?.config.materialized ?? table.model.baseConfig?.materialized;
      const reads = model
        ? [...model.full.references, ...(model.incremental?.references ?? [])]
        : tablesNamedIn(table.model.text, catalog, pipeline.name);
      outline.nodes.push({
        ...node,
        kind: materialized === 'ephemeral' || materialized === 'snapshot' ? materialized : 'model',
        describedAt: model?.properties?.place,
        description: model?.properties?.description,
        reads: [...new Set(reads.map(nodeOf))],
      });
    }
  }
  return outline;
}
