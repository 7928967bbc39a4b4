import type { Session } from '../../compute/session.ts';
import type { Problem } from '../../errors.ts';
import type { Snapshot } from '../../lake/snapshot.ts';
import type { Table } from '../../lake/table.ts';
import { httpRequests } from '../../plan/http-requests.ts';
import type { SourceStep } from '../../plan/step.ts';
import { emptySelect } from '../../sources/complete-rows.ts';
import { pendingInputs, readSource } from '../../sources/read-source.ts';
import type { Batch, InputAccount, SourceContext, Target } from '../../sources/source.ts';
import { conventionMarks, retypedRows } from '../../sources/typing/retype.ts';
import { findField } from '../../sources/typing/shape.ts';
import { statePath } from '../../workspace/state-directory.ts';
import { withScratch } from '../scratch-folder.ts';
import { drainTopic } from './drain-topic.ts';
import { checkPublished } from '../gate/gate.ts';
import { admission, inboxOf } from './inbox-state.ts';
import { planRereading, requireAllRead, withOptionsMarks } from './reread.ts';
import { readOnSpark } from './source-engine.ts';
import { emptyBatch, hasRows, loadOf, noRejects, publish, targetOf } from './source-loads.ts';
import type { StepContext, StepOutcome } from '../step-context.ts';
import { readGenerated } from './stream-generator.ts';

/** Bronze only grows: not even a full refresh empties it, since the files behind its rows may be gone. */
export async function runSource(step: SourceStep, context: StepContext): Promise<StepOutcome> {
  const { root, lake } = context.lakehouse;
  const [table, rejects] = [lake.table(step.name), lake.table(step.rejects)];
  const isRetyped = await retype(step, table, context);
  const drained = await drainTopic(step, context);
  const [tableBase, rejectsBase] = await Promise.all([table.latest(), rejects.latest()]);
  return withScratch(root, async (scratchDirectory) => {
    const { session } = context;
    const survey = {
      workspaceRoot: root,
      inbox: inboxOf(context.lakehouse, step),
      cacheDirectory: statePath(root, 'sources', step.name),
      admit: admission(context.lakehouse, step, context.settled, { signal: session.signal }),
    };
    const target = await targetOf(table, tableBase, context);
    const stored = { session, table: target, rejects: await targetOf(rejects, rejectsBase, context) };
    const again = await planRereading(context.reread ?? [], step.config, stored, (marks) =>
      pendingInputs(step.config, { ...survey, marks, signal: session.signal }),
    );
    const { feed } = context;
    const requests =
      step.http?.isOn && feed?.kind !== 'kafka' ? httpRequests(step, context.lakehouse.secrets) : [];
    const reading: SourceContext = {
      ...survey,
      ...stored,
      ...again?.targets,
      scratchDirectory,
      loadedAt: context.startedAt,
      progress: (detail) => context.report({ detail }),
    };
    const work = {
      hasRequests: requests.length > 0,
      hasMessages: drained.inputs.length > 0,
      rereads: isRetyped || again !== undefined,
    };
    const fresh =
      (step.engine === 'spark' ? await readOnSpark(step, context, reading, tableBase, work) : undefined) ??
      (feed?.kind === 'generator'
        ? await readGenerated(step.config, reading, feed)
        : await readSource(step.config, reading, requests, { skipsInbox: feed !== undefined }));
    const read = withOptionsMarks(fresh, step.config, target.marks);
    const warnings = [
      ...drained.warnings,
      ...read.warnings,
      ...(again?.warnings ?? []),
      ...layoutWarnings(step, tableBase),
    ];
    const inputs = [...drained.inputs, ...read.inputs];
    context.report({ inputs, warnings });
    if (again) requireAllRead(again, read);

    // Rejects come first: once the main table has an input's mark, that input is never looked at again.
    const keepsRejects = rejectsBase && again?.modes.rejects.kind !== 'replace';
    const loads = [
      ...loadOf(
        rejects,
        rejectsBase,
        read.rejected ?? (keepsRejects ? undefined : await noRejects(step, context)),
        again?.modes.rejects,
      ),
      ...loadOf(
        table,
        tableBase,
        read.loaded ?? (await missingColumns(step, target, session)),
        again?.modes.table,
        step.config.partition_by ?? [],
      ),
    ];
    const drainedRows = drained.inputs.reduce((sum, { loaded }) => sum + loaded, 0);
    if (loads.length === 0 && drained.hasCommitted) {
      if (inputs.length === 0) await checkPublished(step, context);
      const detail = inputs.length > 0 ? summarize(inputs) : 'no new messages';
      return { status: 'built', rows: drainedRows, version: tableBase?.version, detail };
    }
    if (loads.length === 0 && isRetyped)
      return { status: 'built', rows: 0, version: tableBase?.version, detail: 'text columns typed' };
    if (loads.length === 0) {
      await checkPublished(step, context);
      return { status: 'unchanged', rows: 0, version: tableBase?.version };
    }
    const published = await publish(step, context, loads);
    const { version } = published.get(step.name) ?? tableBase ?? {};
    return {
      status: 'built',
      rows: drainedRows + (read.loaded?.rows ?? 0),
      version,
      detail: summarize(inputs),
    };
  });
}

/** Applies a newly set `decimal` or `date_order` to the rows that were loaded without it. */
async function retype(step: SourceStep, table: Table, context: StepContext): Promise<boolean> {
  if (conventionMarks(step.config).size === 0) return false;
  const base = await table.latest();
  const batch = await retypedRows(step.config, context.session, await targetOf(table, base, context));
  const partitionBy = base?.partitionBy.slice();
  if (batch) await publish(step, context, [{ table, base, batch, mode: { kind: 'overwrite' }, partitionBy }]);
  return batch !== undefined;
}

/** A table is created, and gains a newly declared column, even with nothing to put in it. */
async function missingColumns(step: SourceStep, table: Target, session: Session): Promise<Batch | undefined> {
  const select = await emptySelect(step.config, { session, table });
  const columns = await session.describe(select);
  return columns.every(({ name }) => findField(table.columns, name)) ? undefined : emptyBatch(select);
}

/** Rewriting the rows would show them to `changes()` a second time, so a table with rows keeps its layout. */
function layoutWarnings({ name, file, config }: SourceStep, base: Snapshot | undefined): Problem[] {
  const list = (columns: readonly string[] = []) => columns.join(', ').toLowerCase() || 'nothing';
  if (!hasRows(base) || list(base?.partitionBy) === list(config.partition_by)) return [];
  return [
    {
      file,
      message: `${name} has rows already, so it stays partitioned by ${list(base?.partitionBy)}.`,
      hint: 'Change partition_by back, or give the source a new name to load it afresh.',
    },
  ];
}

function summarize(inputs: InputAccount[]): string {
  const [first] = inputs;
  if (!first) return 'no data yet';
  const total = (key: 'rows' | 'loaded' | 'rejected') =>
    inputs.reduce((sum, input) => sum + input[key], 0).toLocaleString('en-US');
  const what = inputs.length === 1 ? first.name : `${inputs.length} inputs`;
  return `${what}: ${total('rows')} read, ${total('loaded')} loaded, ${total('rejected')} rejected`;
}
