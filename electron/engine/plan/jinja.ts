import { Environment } from 'minijinja-js';
import { literal, type Scalar } from '../compute/sql.ts';
import { messageOf, TarnError, type Place } from '../errors.ts';
import type { TextFile } from '../workspace/text-file.ts';
import { macrosCalledBy, type Macro } from './macros.ts';

export type TemplateFunction = (...values: unknown[]) => unknown;

export interface TemplateScope {
  macros: ReadonlyMap<string, Macro>;
  values: Record<string, unknown>;
  functions: Record<string, TemplateFunction>;
  /** How the `literal` filter writes a value. Default: for DuckDB. */
  literal?: typeof literal;
}

/** Instructions a template may execute: ample for real models, and the end of a runaway loop. */
const FUEL = 5_000_000;

let environment: Environment | undefined;
let callbackError: unknown;
/** Filters belong to the one environment, so the render under way leaves its choice here. */
let writeLiteral = literal;

export function renderTemplate(template: TextFile, scope: TemplateScope): string {
  const { macros, values, functions } = scope;
  if (!/\{[{%#]/.test(template.text)) return template.text;
  // Macros share one source with their caller, so that they see its functions and each other.
  const used = macrosCalledBy(template.text, macros);
  const prelude = used.map((macro) => `${macro.text}{#\n#}`).join('');
  const guarded = Object.entries(functions).map(([name, work]) => [name, guard(work)] as const);
  callbackError = undefined;
  writeLiteral = scope.literal ?? literal;
  try {
    environment ??= createEnvironment();
    const context = { ...values, ...Object.fromEntries(guarded) };
    return environment.renderNamedStr('template', prelude + template.text, context);
  } catch (error) {
    // After a panic inside WebAssembly the environment stays borrowed for good.
    if (error instanceof Error && error.name === 'RuntimeError') environment = undefined;
    throw explain(error, template, used);
  }
}

function createEnvironment(): Environment {
  const created = new Environment();
  created.enablePyCompat();
  created.fuel = FUEL;
  created.debug = true;
  // Printing an undefined name is an error, and testing one is not. The spelling is the library's.
  created.undefinedBehavior = 'semi_strct';
  created.addFilter('literal', guard(literalFilter));
  return created;
}

function literalFilter(value: unknown): string {
  const items: unknown[] = Array.isArray(value) ? value : [value];
  if (items.some((item) => typeof item === 'object' && item !== null)) {
    throw new TarnError('invalid', 'The literal filter takes a plain value, or a list of them.');
  }
  return items.map((item) => writeLiteral((item ?? null) as Scalar)).join(', ') || 'NULL';
}

/** The binding cannot take an exception from a callback, so it is set aside and the render is made to stop. */
function guard(work: TemplateFunction): TemplateFunction {
  return (...values) => {
    try {
      return work(...values.map(toPlain));
    } catch (error) {
      callbackError ??= error;
      return Symbol('A value that the binding cannot convert, which it reports with the line of the call');
    }
  };
}

/** Dictionaries and keyword arguments arrive as `Map`s, and `none` as `undefined`. */
function toPlain(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(toPlain);
  if (!(value instanceof Map)) return value ?? null;
  return Object.fromEntries([...value].map(([key, item]) => [String(key), toPlain(item)]));
}

function explain(error: unknown, template: TextFile, used: readonly Macro[]): unknown {
  const text = messageOf(error);
  const [, summary = text, line] = /^([^]*?) \(in template:(\d+)\)/.exec(text) ?? [];
  const place = line ? placeOfLine(Number(line), template, used) : { file: template.file };
  if (callbackError instanceof TarnError) {
    return new TarnError(callbackError.code, callbackError.message, { ...place, ...callbackError.problem });
  }
  const [, code = '', indent = '', carets = ''] = /^ *\d+ > (.*)\n *i ( *)(\^+)/m.exec(text) ?? [];
  const culprit = code.slice(indent.length, indent.length + carets.length);
  const message = summary.includes('out of fuel')
    ? 'The template did not finish: it loops too many times.'
    : `Template error: ${summary}${culprit && !summary.includes(culprit) ? ` at "${culprit}"` : ''}.`;
  return new TarnError('invalid', message, { ...place, cause: error });
}

function placeOfLine(line: number, template: TextFile, used: readonly Macro[]): Place {
  for (const macro of used) {
    const length = macro.text.split('\n').length;
    if (line <= length) return { file: macro.file, line: macro.line + line - 1 };
    line -= length;
  }
  return { file: template.file, line };
}
