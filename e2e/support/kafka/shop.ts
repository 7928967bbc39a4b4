import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseDocument } from 'yaml';
import { createWorkspace } from '../../../electron/engine/run/sample/create-workspace.ts';
import { dailyEvents } from '../../../electron/engine/run/generate/events.ts';
import { findGenerator } from '../../../electron/engine/run/generate/generator.ts';
import { openLakehouse } from '../../../electron/engine/workspace/lakehouse.ts';
import { loadWorkspace } from '../../../electron/engine/workspace/workspace.ts';

/** The bundled e-commerce pipeline with an empty inbox, and these settings under its source's `kafka`. */
export async function createShop(root: string, kafka: Record<string, unknown> = {}) {
  await createWorkspace(root, { templates: ['ecommerce'], sample: false });
  const file = join(root, 'pipelines/ecommerce/pipeline.yml');
  const document = parseDocument(readFileSync(file, 'utf8'));
  for (const [key, value] of Object.entries(kafka))
    document.setIn(['sources', 'ecommerce_sales', 'kafka', key], value);
  writeFileSync(file, document.toString());
}

/** Exactly so many of its generator's events, with their usual share of duplicate, late and invalid ones. */
export async function* orderEvents(root: string, count: number) {
  const settings = { volume: 10_000, days: 365, start: '2024-01-01' };
  const generator = await findGenerator(root, (await loadWorkspace(root)).pipelines, {}, { settings });
  const lakehouse = await openLakehouse(root);
  try {
    let left = count;
    for await (const batch of dailyEvents(lakehouse, generator)) {
      yield batch.slice(0, left);
      left -= batch.length;
      if (left <= 0) return;
    }
    throw new Error(`The generator gave ${left} events too few.`);
  } finally {
    lakehouse.close();
  }
}
