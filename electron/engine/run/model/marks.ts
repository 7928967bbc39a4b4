import type { Snapshot } from '../../lake/snapshot.ts';
import type { TableName } from '../../table-name.ts';

// What a model's table records about the build that made it, in the same commit as the rows.

export const DEFINITION_MARK = 'definition';
export const CODE_MARK = 'code';
export const RENDERING_MARK = 'rendering';

/** Set where the rows cannot all be built again from the inputs. */
export const HISTORY_MARK = 'history';

export { STALE_MARK } from '../../query/list-tables.ts';

/** The version at which the table's past was rewritten, so that whatever was built on its changes starts over. */
export const REBUILT_MARK = 'rebuilt';

/** The unbroken time, in epoch milliseconds, for which a generator has been streamed into a bronze table. */
export const GENERATED_SINCE_MARK = 'generated-since';
export const GENERATED_UNTIL_MARK = 'generated-until';

/** Holds the version of an input that was read. The id tells a table from a later one of the same name. */
export function inputMark(name: TableName, input: { id: string }): string {
  return `input:${name}:${input.id}`;
}

/** How the marks of attached inputs start. */
export const ATTACHED_INPUT = 'input:external.';

export function nextVersion(current: Snapshot | undefined): number {
  return (current?.version ?? -1) + 1;
}
