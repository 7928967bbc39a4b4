import type { z } from 'zod';
import { TarnError, type Place } from '../errors.ts';
import { suggest } from '../suggest.ts';

export type KeyPath = readonly PropertyKey[];

type Issue = z.core.$ZodIssue;

const TYPE_WORDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a mapping of keys to values',
  record: 'a mapping of keys to values',
};

/** Checks a user's value against a schema, and words its first fault for that user. */
export function validate<T>(schema: z.ZodType<T>, value: unknown, placeOf: (path: KeyPath) => Place): T {
  const result = schema.safeParse(value, { reportInput: true, error: reword });
  if (result.success) return result.data;
  const issue = mostTelling(result.error.issues);
  const isUnknownKey = issue.code === 'unrecognized_keys';
  const path = isUnknownKey ? [...issue.path, ...issue.keys.slice(0, 1)] : issue.path;
  const [message, hint] = issue.message.split('\n');
  const subject = issue.path.length > 0 ? `${pathText(issue.path)}: ` : '';
  throw new TarnError('invalid', `${subject}${message}`, { ...placeOf(path), ...(hint && { hint }) });
}

/** A message, then optionally a hint on a second line. */
function reword(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'unrecognized_keys': {
      const [key = ''] = issue.keys;
      const { shape = {} } = (issue.inst ?? {}) as { shape?: object };
      return `Unknown key "${key}".\n${suggest(key, Object.keys(shape)) ?? 'Remove it.'}`;
    }
    case 'invalid_type':
      return `${issue.input === undefined ? 'Missing. ' : ''}Expected ${TYPE_WORDS[issue.expected] ?? issue.expected}.`;
    case 'invalid_value':
      return `${JSON.stringify(issue.input)} is not allowed.\nChoose from: ${issue.values.map(String).join(', ')}.`;
    case 'invalid_key':
      return issue.issues[0]?.message;
    default:
      return undefined;
  }
}

/** A misspelt key explains a missing one, and of a union's branches the one that got furthest is the one meant. */
function mostTelling(issues: readonly Issue[]): Issue {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (!issue) throw new TarnError('internal', 'A schema failed without an issue.');
  if (issue.code !== 'invalid_union') return issue;
  const [inner] = issue.errors
    .map(mostTelling)
    .filter(({ code, path }) => code !== 'invalid_type' || path.length > 0)
    .sort((a, b) => b.path.length - a.path.length);
  return inner ? { ...inner, path: [...issue.path, ...inner.path] } : issue;
}

function pathText(path: KeyPath): string {
  const parts = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`));
  return parts.join('').replace(/^\./, '');
}
