import { TarnError } from '../errors.ts';
import type { TableName } from '../table-name.ts';
import type { CompiledTest } from './compile-test.ts';
import { reachable } from './graph.ts';
import { linkQuery, type Models } from './link.ts';
import type { PlannedTest, Step } from './step.ts';

/**
 * Gives a test to the step whose commit it will gate: the last one built among those that it reads, and
 * when several could be last, the one it was declared on. That step then waits for the others.
 */
export function attachTest(
  test: CompiledTest,
  models: Models,
  writerOf: ReadonlyMap<TableName, Step>,
): PlannedTest | undefined {
  const { name, config, speaks, place } = test;
  if (!config.enabled) return undefined;
  const query = linkQuery(test.compiled, models);
  if (query.inputs.length === 0) {
    throw new TarnError('invalid', `The test ${name} reads no table of the lake, so it guards nothing.`, {
      ...place,
      hint: 'Name a table with ref() or source().',
    });
  }
  const writers = [...new Set(query.inputs.flatMap((input) => writerOf.get(input) ?? []))];
  const names = writers.map((writer) => writer.name);
  const earlier =
    writers.length > 1 ? reachable(names, (step) => writerOf.get(step)?.needs ?? []) : undefined;
  const last = writers.filter((writer) => !earlier?.has(writer.name));
  const owner = last.find((writer) => writer.name === test.subject) ?? last.at(-1);
  // With no owner, every table that it reads failed to compile, and that has been reported.
  if (!owner) return undefined;
  const namesakes = owner.tests.filter((other) => other.name.replace(/ \(\d+\)$/, '') === name).length;
  const planned = {
    ...query,
    name: namesakes > 0 ? `${name} (${namesakes + 1})` : name,
    severity: config.severity,
    config,
    speaks,
    place,
  };
  owner.tests.push(planned);
  owner.needs = [...new Set([...owner.needs, ...names.filter((other) => other !== owner.name)])];
  return planned;
}
