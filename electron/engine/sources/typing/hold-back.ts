import type { Part } from '../readers/part.ts';
import type { SourceConfig } from '../source-config.ts';
import type { Target } from '../source.ts';
import { type Field, findField, widenFields } from './shape.ts';

/**
 * The files whose ambiguous values would turn a column into text that the table, its declaration or another
 * file gives a type, each with the message of the first such value.
 */
export function filesToHoldBack<File>(
  parts: readonly Part<File>[],
  config: SourceConfig,
  table: Target,
): Map<File, string> {
  const settled = widenFields(
    parts.flatMap(({ fields: { fields, remarks = [] } }) =>
      fields.map(({ name, shape }): Field => ({
        name,
        shape: remarks.find(({ field, others }) => others && field === name)?.others ?? shape,
      })),
    ),
  );
  const isTyped = (name: string) => {
    const stored = findField(table.columns, name);
    if (stored) return String(stored.type) !== 'VARCHAR';
    const declared = findField(config.columns ?? [], name)?.data_type;
    if (declared) return !/^(varchar|text|string)/i.test(declared);
    return !['text', 'empty'].includes(findField(settled, name)?.shape.kind ?? 'empty');
  };
  const held = new Map<File, string>();
  for (const { fields, accounts } of parts) {
    for (const { file: index, field, message, ambiguity } of fields.remarks ?? []) {
      const file = accounts[index]?.file;
      if (file && ambiguity && !held.has(file) && isTyped(field)) held.set(file, message);
    }
  }
  return held;
}
