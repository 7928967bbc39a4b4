import { TarnError, type Place } from '../errors.ts';
import type { TableName } from '../table-name.ts';
import type { ModelProperties } from '../workspace/properties.ts';
import type { TextFile } from '../workspace/text-file.ts';
import { validate } from '../workspace/validate.ts';
import { compile, type Compiled, type PipelineScope } from './compile.ts';
import { modelConfigSchema, type ModelConfig } from './model-config.ts';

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
}

export function compileModel(
  name: TableName,
  template: TextFile,
  properties: ModelProperties | undefined,
  scope: PipelineScope,
): CompiledModel {
  const full = compile(template, scope, { table: name });
  const config = validate(modelConfigSchema, { ...properties?.config, ...full.config }, ([key]) =>
    properties && typeof key === 'string' && key in properties.config && !(key in full.config)
      ? properties.place
      : placeOfWord(template, String(key ?? 'config')),
  );
  const isIncremental = config.materialized === 'incremental';
  if (!isIncremental && full.changesOf.length > 0) {
    throw new TarnError('invalid', 'Only an incremental model can read changes().', {
      ...placeOfWord(template, 'changes('),
      hint: "Add {{ config(materialized='incremental') }}, or read the whole table with ref().",
    });
  }
  const incremental = isIncremental
    ? compile(template, scope, { table: name, incremental: true })
    : undefined;
  const undated = (incremental ? [full, incremental] : [full]).map((dated) =>
    scope.date === undefined
      ? dated.sql
      : compile(template, { ...scope, date: undefined }, { table: name, incremental: dated !== full }).sql,
  );
  return { name, pipeline: scope.pipeline, config, properties, full, incremental, undated };
}

export function placeOfWord({ file, text }: TextFile, word: string): Place {
  const index = text.split('\n').findIndex((line) => line.includes(word));
  return index < 0 ? { file } : { file, line: index + 1 };
}
