import { type Problem, toFailure } from '../errors.ts';
import type { IcebergMode } from '../lake/iceberg/publish.ts';
import type { Table } from '../lake/table.ts';
import { outputsOf, type Step } from '../plan/step.ts';
import type { Lakehouse } from '../workspace/lakehouse.ts';
import type { Workspace } from '../workspace/workspace.ts';

/** Publishes a step's tables for Iceberg readers, or stops doing so, as the nearest `iceberg` option says. */
export async function applyIcebergOption(
  { lake }: Lakehouse,
  workspace: Workspace,
  step: Step,
): Promise<Problem[]> {
  const own = step.kind === 'source' ? step.config.iceberg : step.iceberg;
  const pipeline = workspace.pipelines.find(({ name }) => name === step.pipeline);
  const mode = (own ?? pipeline?.iceberg ?? workspace.settings.iceberg) ? 'on' : 'off';
  return (await Promise.all(outputsOf(step).map((name) => icebergWarnings(lake.table(name), mode)))).flat();
}

/** The rows are safe in the Delta table whatever happens here, so a failure is only a warning. */
export async function icebergWarnings(table: Table, mode: IcebergMode): Promise<Problem[]> {
  try {
    await table.publishIceberg(mode);
    return [];
  } catch (error) {
    const { message, file, hint = 'The next run tries again.' } = toFailure(error);
    return [{ file, message: `The Iceberg metadata of ${table.name} is out of date. ${message}`, hint }];
  }
}
