import { TarnError, type Place } from '../errors.ts';
import { suggest } from '../suggest.ts';
import type { PipelineScope } from './compile.ts';
import { renderTemplate } from './jinja.ts';

/** What the templates in a source's settings can see. It is plain data, and holds no secret. */
export interface SourceScope {
  params: Record<string, unknown>;
  date: string | undefined;
  place: Place;
}

export type ReadVariable = (name: string) => string | undefined;

const ONE_EXPRESSION = /^\s*\{\{-?((?:(?!\{\{|\}\})[^])*?)-?\}\}\s*$/;

/** Also notes the params that `settings` read. */
export function sourceScope(settings: unknown, place: Place, pipeline: PipelineScope): SourceScope {
  for (const [, name = ''] of JSON.stringify(settings).matchAll(/\bvar\(\s*\\?['"](\w+)/g)) {
    pipeline.paramsRead.add(name);
  }
  return { params: Object.fromEntries(pipeline.params), date: pipeline.date, place };
}

/** A setting's value. One that is a single `{{ expression }}` keeps its type, so it can be a list. */
export function renderSetting(
  key: string,
  setting: unknown,
  scope: SourceScope,
  readVariable: ReadVariable,
  values: Record<string, unknown> = {},
): unknown {
  if (typeof setting !== 'string') return setting;
  let result: unknown;
  const functions = {
    var: (name: unknown, ...fallback: unknown[]) => {
      if (Object.hasOwn(scope.params, String(name))) return scope.params[String(name)];
      if (fallback.length > 0) return defaultOf(fallback);
      throw new TarnError('invalid', `There is no param "${String(name)}".`, {
        hint: suggest(String(name), Object.keys(scope.params)) ?? 'Declare it under params.',
      });
    },
    env_var: (name: unknown, ...fallback: unknown[]) => {
      const value = readVariable(String(name));
      // An empty variable is as good as none, and would only earn a 401.
      if (value) return value;
      if (fallback.length > 0) return defaultOf(fallback);
      throw new TarnError('invalid', `The secret ${String(name)} is not set.`, {
        hint: 'Set it as an environment variable, or store it under Settings in the desktop app.',
      });
    },
    keep_value: (value: unknown) => {
      result = value;
      return '';
    },
  };
  const render = (text: string) =>
    renderTemplate(
      { file: key, text },
      { macros: new Map(), values: { run_date: scope.date ?? null, ...values }, functions },
    );
  try {
    // Printing comes first even for one expression, since only that refuses a name which is not defined.
    const printed = render(setting);
    const expression = ONE_EXPRESSION.exec(setting)?.[1];
    if (expression === undefined) return printed;
    render(`{{ keep_value(${expression}) }}`);
    return result;
  } catch (error) {
    throw error instanceof TarnError ? settingFault(key, scope, error.message, error.problem.hint) : error;
  }
}

export function settingFault(key: string, { place }: SourceScope, message: string, hint?: string): TarnError {
  return new TarnError('invalid', `${key}: ${message}`, { ...place, hint });
}

export function asText(value: unknown): string {
  if (Array.isArray(value)) return value.map(asText).join(',');
  if (value === null || value === undefined) return '';
  return typeof value === 'string'
    ? value
    : typeof value === 'bigint'
      ? String(value)
      : JSON.stringify(value);
}

function defaultOf([value]: unknown[]): unknown {
  return typeof value === 'object' && value !== null && 'default' in value ? value.default : value;
}
