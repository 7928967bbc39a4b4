import { z } from 'zod';
import { TarnError } from '../errors.ts';

const scalarSchema = z.union([z.string(), z.number(), z.boolean()]);
const valueSchema = z.union([scalarSchema, z.null(), z.array(scalarSchema)]);

const describedSchema = z.strictObject({
  default: valueSchema
    .default(null)
    .describe('The value when a run gives none. Its type is the type of the param.'),
  description: z.string().optional(),
  options: z.array(scalarSchema).min(1).optional().describe('The only values allowed.'),
});

export const paramValueSchema = valueSchema;

export const paramsSchema = z.record(z.string(), z.union([valueSchema, describedSchema]));

export type ParamValue = z.infer<typeof valueSchema>;
export type Param = z.infer<typeof describedSchema> & { name: string };

export function toParams(declared: z.infer<typeof paramsSchema>): Param[] {
  return Object.entries(declared).map(([name, entry]) =>
    entry !== null && typeof entry === 'object' && !Array.isArray(entry)
      ? { name, ...entry }
      : { name, default: entry },
  );
}

/** The defaults, overlaid with a run's values. Text is converted to the type of the default. */
export function resolveParams(
  params: readonly Param[],
  given: Record<string, unknown>,
): Map<string, unknown> {
  const values = new Map(Object.entries(given));
  for (const param of params) {
    const value = values.has(param.name) ? convert(param, values.get(param.name)) : param.default;
    const allowed: readonly unknown[] | undefined = param.options;
    const stray = allowed && [value].flat().find((item) => item !== null && !allowed.includes(item));
    if (stray !== undefined) throw refusal(param, stray, `one of ${param.options?.join(', ')}`);
    values.set(param.name, value);
  }
  return values;
}

function convert(param: Param, value: unknown): unknown {
  const example = param.default;
  if (Array.isArray(example)) {
    const items: unknown[] = typeof value === 'string' ? splitList(value) : [value ?? []].flat();
    return items.map((item) => convertScalar(param, item, example[0] ?? null));
  }
  return example === null && (value === '' || value === null) ? null : convertScalar(param, value, example);
}

function convertScalar(param: Param, value: unknown, example: ParamValue): unknown {
  const text = String(value).trim().toLowerCase();
  if (typeof example === 'number') {
    if (!/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/.test(text)) throw refusal(param, value, 'a number');
    return Number(text);
  }
  if (typeof example === 'boolean') {
    if (text !== 'true' && text !== 'false') throw refusal(param, value, 'true or false');
    return text === 'true';
  }
  return value;
}

/** `a,b`, or a JSON list where an item itself has a comma. */
function splitList(text: string): unknown[] {
  try {
    return z.array(scalarSchema).parse(JSON.parse(text));
  } catch {
    const items = text.replace(/^\s*\[(.*)\]\s*$/, '$1').split(',');
    return items.map((item) => item.trim()).filter(Boolean);
  }
}

function refusal(param: Param, value: unknown, expected: string): TarnError {
  return new TarnError('usage', `The param ${param.name} must be ${expected}, not ${JSON.stringify(value)}.`);
}
