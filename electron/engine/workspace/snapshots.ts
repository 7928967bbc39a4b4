import { TarnError } from '../errors.ts';
import type { ModelFile } from './pipeline.ts';
import type { ModelProperties } from './properties.ts';
import type { TextFile } from './text-file.ts';

const DEFAULT_SCHEMA = 'snapshots';
const COMMENT = /\{#[^]*?#\}/g;
const BLOCK = /(\{%[-+]?\s*snapshot\s+(\w+)\s*[-+]?%\})([^]*?)(\{%[-+]?\s*endsnapshot\s*[-+]?%\}|$)/g;
const SCHEMA = /\bconfig\s*\([^]*?\b(?:target_)?schema\s*=\s*['"]([^'"]+)['"]/;

const blank = (text: string) => text.replace(/[^\n]/g, ' ');

/** One model for each `{% snapshot %}` block. Its text keeps the block's lines where the file has them. */
export function readSnapshotFile(
  { file, text }: TextFile,
  properties: readonly ModelProperties[] = [],
): ModelFile[] {
  const code = text.replace(COMMENT, blank);
  const blocks = [...code.matchAll(BLOCK)];
  const hint = 'Write {% snapshot name %}, a config() and a SELECT, then {% endsnapshot %}.';
  if (blocks.length === 0 && code.trim()) {
    throw new TarnError('invalid', 'This file has no snapshot block.', { file, hint });
  }
  return blocks.map(({ 1: opening = '', 2: name = '', 3: body = '', 4: closing, index }) => {
    const before = code.slice(0, index);
    if (!closing) {
      throw new TarnError('invalid', `The snapshot ${name} never ends.`, {
        file,
        line: before.split('\n').length,
        hint,
      });
    }
    return {
      file,
      name,
      text: blank(before + opening).replace(/ +\n/g, '\n') + body,
      schema: SCHEMA.exec(body)?.[1] ?? schemaOf(properties.find((each) => each.name === name)),
      baseConfig: { materialized: 'snapshot' },
    };
  });
}

/** The snapshots that YAML alone defines, by naming a `relation`. */
export function declaredSnapshots(properties: readonly ModelProperties[]): ModelFile[] {
  return properties.flatMap((entry) => {
    const { name, relation, place } = entry;
    if (relation === undefined) return [];
    const text = `${'\n'.repeat((place.line ?? 1) - 1)}select * from {{ ${relation} }}`;
    return {
      file: place.file ?? '',
      name,
      text,
      schema: schemaOf(entry),
      baseConfig: { materialized: 'snapshot' },
    };
  });
}

function schemaOf(properties: ModelProperties | undefined): string {
  const schema = properties?.config.target_schema ?? properties?.config.schema;
  return typeof schema === 'string' ? schema : DEFAULT_SCHEMA;
}
