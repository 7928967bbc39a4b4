import type { Problem } from '../errors.ts';
import { placeOfWord, type CompiledModel } from './compile-model.ts';

/** Warns of options for stored files on a model that stores none. In a dbt project, whole folders inherit options. */
export function idleOptionWarnings({ name, config, full }: CompiledModel): Problem[] {
  const { materialized, change_data_feed, iceberg, partition_by } = config;
  if (full.dbt || (materialized !== 'view' && materialized !== 'ephemeral')) return [];
  const kind = materialized === 'view' ? 'a view' : 'ephemeral';
  return Object.entries({ change_data_feed, iceberg, partition_by: partition_by.length > 0 })
    .filter(([, isSet]) => isSet)
    .map(([option]) => ({
      ...placeOfWord(full.template, option),
      message: `${option} has no effect, because ${name} is ${kind} and stores no rows.`,
      hint: "Remove it, or give the model materialized='table'.",
    }));
}
