import type { Engine } from '../engines.ts';
import { TarnError, type Place } from '../errors.ts';
import type { TableName } from '../table-name.ts';
import type { ModelFile } from '../workspace/pipeline.ts';
import type { ModelProperties } from '../workspace/properties.ts';
import type { TextFile } from '../workspace/text-file.ts';
import { validate } from '../workspace/validate.ts';
import { compile, type Compiled, type PipelineScope } from './compile.ts';
import { macrosCalledBy } from './macros.ts';
import { layerConfigs, modelConfigSchema, type ModelConfig } from './model-config.ts';

export interface CompiledModel {
  name: TableName;
  pipeline: string;
  config: ModelConfig;
  properties?: ModelProperties;
  full: Compiled;
  /** Rendered with `is_incremental()` true. */
  incremental?: Compiled;
  /** Its SQL as a run without a date renders it. */
  undated: string[];
  /** The text of its template and of the macros that it calls. */
  code: string[];
  /** Even its first build depends on a param or the run date. */
  isWindowed: boolean;
  renderFor: (engine: Engine) => CompiledModel;
}

export function compileModel(
  name: TableName,
  template: TextFile & Pick<ModelFile, 'baseConfig'>,
  properties: ModelProperties | undefined,
  scope: PipelineScope,
): CompiledModel {
  const outer = layerConfigs(template.baseConfig, properties?.config);
  const paramsRead = new Set<string>();
  const full = compileUnlessDisabled(template, outer, () =>
    compile(template, { ...scope, paramsRead }, { table: name }),
  );
  for (const param of paramsRead) scope.paramsRead.add(param);
  const config = validate(modelConfigSchema, layerConfigs(outer, full.config), ([key]) =>
    properties && typeof key === 'string' && key in properties.config && !(key in full.config)
      ? properties.place
      : placeOfWord(template, String(key ?? 'config')),
  );
  const isIncremental = config.enabled && config.materialized === 'incremental';
  if (config.enabled && !isIncremental && full.changesOf.length > 0) {
    throw new TarnError('invalid', 'Only an incremental model can read changes().', {
      ...placeOfWord(template, 'changes('),
      hint: "Add {{ config(materialized='incremental') }}, or read the whole table with ref().",
    });
  }
  const incremental = isIncremental
    ? compile(template, scope, { table: name, incremental: true })
    : undefined;
  const onDate = (date: string | undefined, rendered: Compiled) =>
    date === scope.date || !config.enabled
      ? rendered
      : compile(template, { ...scope, date }, { table: name, incremental: rendered !== full });
  const undated = (incremental ? [full, incremental] : [full])
    .map((rendered) => onDate(undefined, rendered))
    .map(
      ({ sql, dbt, config: { changed_keys: keys } }) =>
        dbt?.definition ?? (typeof keys === 'string' ? sql + keys : sql),
    );
  const code = [template, ...macrosCalledBy(template.text, scope.macros)].map(({ text }) => text);
  const readsDate =
    code.some((text) => text.includes('run_date')) &&
    onDate('2000-01-01', full).sql !== onDate('2001-02-03', full).sql;
  const isWindowed =
    paramsRead.size > 0 || readsDate || code.some((text) => /\b(env_var|run_started_at)\b/.test(text));
  const renderFor = (engine: Engine) => compileModel(name, template, properties, { ...scope, engine });
  return {
    name,
    pipeline: scope.pipeline,
    config,
    properties,
    full,
    incremental,
    undated,
    code,
    isWindowed,
    renderFor,
  };
}

/** A model that is switched off may refer to what no longer exists. */
function compileUnlessDisabled(
  template: TextFile,
  outer: Record<string, unknown>,
  work: () => Compiled,
): Compiled {
  try {
    return work();
  } catch (error) {
    const isOff = outer.enabled === false || /\bconfig\s*\([^}]*\benabled\s*=\s*false\b/i.test(template.text);
    if (!isOff || !(error instanceof TarnError)) throw error;
    return { sql: '', template, references: [], changesOf: [], config: { enabled: false } };
  }
}

export function placeOfWord({ file, text }: TextFile, word: string): Place {
  const index = text.split('\n').findIndex((line) => line.includes(word));
  return index < 0 ? { file } : { file, line: index + 1 };
}
