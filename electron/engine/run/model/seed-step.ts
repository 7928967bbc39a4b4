import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { fingerprint } from '../../plan/fingerprint.ts';
import type { SeedStep } from '../../plan/step.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { withScratch } from '../scratch-folder.ts';
import type { Decision } from './decide.ts';
import { checkPublished } from '../gate/gate.ts';
import { DEFINITION_MARK, nextVersion, REBUILT_MARK } from './marks.ts';
import { publishTable } from '../gate/publish-table.ts';
import type { StepContext, StepOutcome } from '../step-context.ts';

export async function runSeed(step: SeedStep, context: StepContext): Promise<StepOutcome> {
  const { session, lakehouse, fullRefresh } = context;
  const { current, definition, decision } = await surveySeed(step, lakehouse, fullRefresh);
  if (decision.action === 'keep') {
    await checkPublished(step, context);
    return { status: 'unchanged', rows: 0, version: current?.version };
  }
  const { selectSeed } = await import('./seed-rows.ts');
  return withScratch(lakehouse.root, async (scratchDirectory) => {
    const select = await selectSeed(step, join(lakehouse.root, step.file), {
      session,
      scratchDirectory,
      warn: (warnings) => context.report({ warnings }),
    });
    const write = { select, mode: { kind: 'overwrite' }, partitionBy: [] } as const;
    const staged = await lakehouse.lake.table(step.name).stage(session, current, write);
    const isRebuild = decision.action === 'rebuild';
    const marks = new Map([[DEFINITION_MARK, definition]]);
    if (isRebuild) marks.set(REBUILT_MARK, nextVersion(current));
    return publishTable(step, context, staged, { marks, resetMarks: isRebuild }, decision.reason);
  });
}

export async function surveySeed(step: SeedStep, { root, lake }: Lakehouse, fullRefresh: boolean) {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(join(root, step.file))) hash.update(chunk as Buffer);
  const definition = fingerprint([hash.digest('hex'), step.columnTypes, step.delimiter]);
  const current = await lake.table(step.name).latest();
  let decision: Decision = { action: 'keep' };
  if (!current || (await lake.isView(step.name))) decision = { action: 'rebuild', reason: 'first build' };
  else if (fullRefresh) decision = { action: 'rebuild', reason: 'full refresh' };
  else if (current.marks.get(DEFINITION_MARK) !== definition) {
    decision = { action: 'update', reason: 'its file or config changed' };
  }
  return { current, definition, decision };
}
