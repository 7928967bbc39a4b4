import { isDeepStrictEqual } from 'node:util';
import { TarnError } from '../errors.ts';
import type { TableName } from '../table-name.ts';
import { placeOfWord, type CompiledModel } from './compile-model.ts';
import type { CompiledTest } from './compile-test.ts';
import { fingerprint } from './fingerprint.ts';
import { linkModel, linkQuery, type Models } from './link.ts';
import type { ModelStep, Query } from './step.ts';

type SparkModel = Pick<ModelStep, 'query' | 'increment' | 'changesOf' | 'inputs' | 'onSpark'>;

/** A workspace's models and tests as Spark gets them. Each is rendered only if a Spark step needs it. */
export class SparkRendering implements Models {
  private readonly rendered = new Map<TableName, CompiledModel>();

  constructor(private readonly models: Models) {}

  get(name: TableName): CompiledModel | undefined {
    const local = this.models.get(name);
    if (!local) return undefined;
    const model = this.rendered.get(name) ?? local.renderFor('spark');
    this.rendered.set(name, model);
    return model;
  }

  model(step: ModelStep): SparkModel | undefined {
    const [local, model] = [this.models.get(step.name), this.get(step.name)];
    if (!local || !model) return undefined;
    refuseOtherConfig(local, model);
    const { definition, code, rendering, changesOf, ...linked } = linkModel(model, this.inlined);
    const query = linkQuery(model.full, this.inlined, { inlinesViews: true });
    const increment = linked.increment &&
      model.incremental && {
        ...linked.increment,
        query: linkQuery(model.incremental, this.inlined, { inlinesViews: true }),
      };
    // As on DuckDB, an edit of a view rebuilds only the readers that are built whole.
    const parts = step.history === 'derived' && !increment ? query.ephemerals : [];
    return {
      query,
      increment,
      changesOf,
      inputs: [...new Set([...step.inputs, ...query.inputs, ...(increment?.query.inputs ?? [])])],
      onSpark: {
        definition: fingerprint([definition, parts.map(({ name }) => this.get(name)?.undated)]),
        code: fingerprint([code, parts.map(({ name }) => this.get(name)?.code)]),
        rendering,
      },
    };
  }

  test(test: CompiledTest): Query {
    return linkQuery(test.renderFor('spark').compiled, this.inlined, { inlinesViews: true });
  }

  /** A table is read as it is stored, so its model need not render for Spark. */
  private readonly inlined: Models = {
    get: (name) => {
      const local = this.models.get(name);
      const materialized = local?.config.materialized;
      const isInlined = materialized === 'ephemeral' || materialized === 'view';
      return isInlined && local?.config.engine !== 'duckdb' ? this.get(name) : local;
    },
  };
}

/** Either engine must be able to continue the other's table. */
function refuseOtherConfig(local: CompiledModel, model: CompiledModel): void {
  const onSpark = new Map(Object.entries(model.config));
  const [key] =
    Object.entries(local.config).find(
      ([name, value]) => name !== 'changed_keys' && !isDeepStrictEqual(value, onSpark.get(name)),
    ) ??
    [...onSpark].find(([name]) => name !== 'changed_keys' && !(name in local.config)) ??
    [];
  if (key === undefined) return;
  throw new TarnError('invalid', `The ${key} of ${local.name} depends on the engine.`, {
    ...placeOfWord(local.full.template, key),
    hint: 'A table is the same whichever engine writes it. Take the setting out of the target.type branch.',
  });
}
