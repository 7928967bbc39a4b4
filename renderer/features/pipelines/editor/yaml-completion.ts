import type { JsonSchema } from '../../../../electron/api/handlers/pipelines.ts';
import type { Completion } from '../../../components/editor/editor-types.ts';

/** Stands for any item of a list in a path. */
const ITEM = '-';

const LINE = /^(?<lead>\s*(?:-\s+|-$)*)(?:(?<key>[^\s#:][^#:]*):(?:\s+|$))?(?<rest>.*)$/;

/** Keys and values that the schema allows at the cursor. `tests` are the names that a list of tests may hold. */
export function completeYaml(
  text: string,
  offset: number,
  schema: JsonSchema,
  tests: readonly string[],
): Completion[] {
  const lines = text.slice(0, offset).split('\n');
  const current = lines.at(-1) ?? '';
  const { key, rest = '' } = LINE.exec(current)?.groups ?? {};
  if (rest.includes('#') || current.endsWith(':')) return [];
  const from = offset - (/[\w+-]*$/.exec(rest)?.[0].length ?? 0);
  const path = [...pathOf(lines), ...(key && rest.startsWith('[') ? [ITEM] : [])];
  if (/^(data_)?tests$/.test(path.at(-2) ?? '') && path.at(-1) === ITEM) {
    return tests.map((label) => ({ label, from, detail: 'test' }));
  }
  const schemas = path.reduce(
    (parents, step) => parents.flatMap((parent) => childOf(parent, step)),
    branches(schema),
  );
  const values = schemas.flatMap(({ type, enum: allowed = [], const: only, description }) =>
    (type === 'boolean' ? [true, false] : only === undefined ? allowed : [only]).map((value): Completion => ({
      label: String(value),
      from,
      documentation: description,
    })),
  );
  const keys = schemas.flatMap(({ properties = {} }) =>
    Object.entries(properties).map(([label, property]): Completion => ({
      label,
      insert: `${label}: `,
      kind: 'property',
      from,
      documentation: typeof property === 'object' ? property.description : undefined,
    })),
  );
  return [...new Map((key ? values : [...keys, ...values]).map((each) => [each.label, each])).values()];
}

/** The keys above the last line's end, from indentation alone: YAML that is being typed seldom parses. */
function pathOf(lines: string[]): string[] {
  const open: { step: string; depth: number }[] = [];
  const closeTo = (depth: number) => {
    while ((open.at(-1)?.depth ?? -1) >= depth) open.pop();
  };
  for (const [index, line] of lines.entries()) {
    if (index < lines.length - 1 && /^\s*(#|$)/.test(line)) continue;
    const { lead = '', key } = LINE.exec(line)?.groups ?? {};
    for (const dash of lead.matchAll(/-/g)) {
      // A list may stand in the same column as its key.
      closeTo(dash.index + 0.5);
      open.push({ step: ITEM, depth: dash.index + 0.5 });
    }
    closeTo(lead.length);
    if (key) open.push({ step: key.trim(), depth: lead.length });
  }
  return open.map(({ step }) => step);
}

function childOf({ properties = {}, additionalProperties, items }: JsonSchema, step: string): JsonSchema[] {
  const child =
    step === ITEM ? items : Object.hasOwn(properties, step) ? properties[step] : additionalProperties;
  return [child].flat().flatMap((each) => (typeof each === 'object' ? branches(each) : []));
}

function branches(schema: JsonSchema): JsonSchema[] {
  return [schema, ...[...(schema.anyOf ?? []), ...(schema.oneOf ?? [])].flatMap(branches)];
}
