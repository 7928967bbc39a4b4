import { messageOf, TarnError } from '../../../errors.ts';
import {
  callArguments,
  disjunction,
  expression,
  expressions,
  filter,
  filtered,
  listOf,
  postfix,
  primary,
  type Expression,
} from './expressions.ts';
import type { Scope } from './scope.ts';
import { Tokens, type Template } from './tokens.ts';
import {
  fault,
  instance,
  invoke,
  items,
  Missing,
  own,
  requireLength,
  str,
  truthy,
  tuple,
  type Callable,
  type Value,
} from './values.ts';

/** Adds its text to `output`. */
type Statement = (scope: Scope, output: string[]) => void;

/** How `return()`, `break` and `continue` leave the statements round them. */
export class Jump extends Error {
  constructor(
    readonly kind: 'return' | 'break' | 'continue',
    readonly value: Value = null,
  ) {
    super(`${kind} cannot be used here`);
  }
}

const parsed = new WeakMap<Template, Statement>();

/** Renders Jinja with Python's values and spelling, as dbt does. */
export function render(template: Template, scope: Scope): string {
  const statement = parsed.get(template) ?? block(new Tokens(template), []);
  parsed.set(template, statement);
  try {
    return captured(statement, scope);
  } catch (error) {
    throw error instanceof Jump
      ? new TarnError('invalid', `${error.message}.`, { file: template.file })
      : error;
  }
}

function captured(statement: Statement, scope: Scope): string {
  const output: string[] = [];
  statement(scope, output);
  requireLength(output.reduce((length, text) => length + text.length, 0));
  return output.join('');
}

/** Statements up to one of the tags in `ends`, which is left for the caller. */
function block(tokens: Tokens, ends: string[]): Statement {
  const statements: { line: number; run: Statement }[] = [];
  while (!ends.some((end) => tokens.sees('{%', end))) {
    const { kind, line } = tokens.peek();
    if (kind === 'end' && ends.length === 0) break;
    if (kind === 'end') throw tokens.unexpected(`{% ${ends.at(-1)} %}`);
    statements.push({ line, run: statement(tokens) });
  }
  return (scope, output) => {
    for (const { line, run } of statements) {
      try {
        scope.spend();
        run(scope, output);
      } catch (error) {
        if (error instanceof Jump || (error instanceof TarnError && error.problem.file)) throw error;
        const problem =
          error instanceof TarnError ? error.problem : { message: `Template error: ${messageOf(error)}.` };
        throw new TarnError('invalid', problem.message, { ...problem, file: tokens.file, line });
      }
    }
  };
}

function statement(tokens: Tokens): Statement {
  if (tokens.take('{{')) {
    const value = expressions(tokens);
    tokens.expect('}}');
    return (scope, output) => output.push(str(value(scope)));
  }
  const { kind, text } = tokens.next();
  if (kind === 'text') return (_, output) => output.push(text);
  const parse = own(TAGS, tokens.peek().text);
  if (!parse) throw tokens.unexpected(`a tag (${Object.keys(TAGS).join(', ')})`);
  tokens.next();
  const result = parse(tokens);
  tokens.expect('%}');
  return result;
}

/** The rest of an opening tag, and what follows up to the name of its closing tag or of a middle one. */
function body(tokens: Tokens, end: string, ...middles: string[]): Statement {
  tokens.take(':');
  tokens.expect('%}');
  const result = block(tokens, [...middles, end]);
  tokens.expect('{%');
  tokens.take(end);
  return result;
}

function ifTag(tokens: Tokens): Statement {
  const condition = expressions(tokens);
  const then = body(tokens, 'endif', 'elif', 'else');
  const otherwise = tokens.take('elif')
    ? ifTag(tokens)
    : tokens.take('else')
      ? body(tokens, 'endif')
      : undefined;
  return (scope, output) => (truthy(condition(scope)) ? then : otherwise)?.(scope, output);
}

function target(tokens: Tokens): (scope: Scope, value: Value) => void {
  const parts: ReturnType<typeof target>[] = [];
  do {
    if (tokens.take('(')) {
      parts.push(target(tokens));
      tokens.expect(')');
      continue;
    }
    const name = tokens.name();
    const attribute = tokens.take('.') && tokens.name();
    parts.push((scope, value) => {
      const owner = attribute ? scope.get(name) : scope.names;
      if (!(owner instanceof Map)) throw fault(`${name} is not a namespace().`);
      owner.set(attribute || name, value);
    });
  } while (tokens.take(','));
  return (scope, value) => {
    const values = parts.length > 1 ? items(value) : [value];
    if (values.length !== parts.length)
      throw fault(`${values.length} values cannot fill ${parts.length} names.`);
    parts.forEach((assign, index) => assign(scope, values[index] ?? null));
  };
}

function loopVariable(list: Value[], index: number): Value {
  return instance('<loop>', {
    index: BigInt(index + 1),
    index0: BigInt(index),
    revindex: BigInt(list.length - index),
    revindex0: BigInt(list.length - index - 1),
    length: BigInt(list.length),
    first: index === 0,
    last: index === list.length - 1,
    previtem: list[index - 1] ?? new Missing('previtem'),
    nextitem: list[index + 1] ?? new Missing('nextitem'),
    cycle: (values) => values[index % values.length] ?? null,
  });
}

function forTag(tokens: Tokens): Statement {
  const assign = target(tokens);
  tokens.expect('in');
  const source = expressions(tokens, disjunction);
  const condition = tokens.take('if') ? expression(tokens) : undefined;
  const each = body(tokens, 'endfor', 'else');
  const otherwise = tokens.take('else') ? body(tokens, 'endfor') : undefined;
  return (scope, output) => {
    const holding = (item: Value) => {
      const inner = scope.child();
      assign(inner, item);
      return inner;
    };
    const list = items(source(scope)).filter((item) => !condition || truthy(condition(holding(item))));
    if (list.length === 0) otherwise?.(scope.child(), output);
    for (const [index, item] of list.entries()) {
      scope.spend();
      const inner = holding(item);
      inner.names.set('loop', loopVariable(list, index));
      try {
        each(inner, output);
      } catch (error) {
        if (!(error instanceof Jump) || error.kind === 'return') throw error;
        if (error.kind === 'break') break;
      }
    }
  };
}

function blockValue(tokens: Tokens, end: string, filters: (text: Expression) => Expression): Expression {
  const value = filters((scope) => captured(content, scope.child()));
  const content = body(tokens, end);
  return value;
}

function parameters(tokens: Tokens, hasList = true) {
  const list = hasList
    ? listOf(tokens, ')', () => ({
        name: tokens.name(),
        fallback: tokens.take('=') ? expression(tokens) : undefined,
      }))
    : [];
  return { list, takesAnyKeyword: tokens.mentions('kwargs') };
}

function macro(declared: ReturnType<typeof parameters>, content: Statement, outer: Scope): Callable {
  return (values, keywords) => {
    const scope = outer.child();
    const rest = new Map(keywords);
    for (const [index, { name, fallback }] of declared.list.entries()) {
      const value = index < values.length ? values[index] : keywords.get(name);
      scope.names.set(name, value !== undefined ? value : fallback ? fallback(scope) : new Missing(name));
      rest.delete(name);
    }
    scope.names.set('caller', keywords.get('caller') ?? new Missing('caller'));
    rest.delete('caller');
    const [stray] = rest.keys();
    if (stray && !declared.takesAnyKeyword) throw fault(`The macro has no parameter "${str(stray)}".`);
    scope.names.set('varargs', tuple(...values.slice(declared.list.length))).set('kwargs', rest);
    try {
      return captured(content, scope);
    } catch (error) {
      if (error instanceof Jump && error.kind === 'return') return error.value;
      throw error;
    }
  };
}

const jumping = (kind: Jump['kind']) => () => () => {
  throw new Jump(kind);
};

const TAGS: Record<string, (tokens: Tokens) => Statement> = {
  if: ifTag,
  for: forTag,
  break: jumping('break'),
  continue: jumping('continue'),
  do: (tokens) => expressions(tokens),
  set: (tokens) => {
    const assign = target(tokens);
    const value = tokens.take('=')
      ? expressions(tokens)
      : blockValue(tokens, 'endset', (text) => filtered(tokens, text));
    return (scope) => assign(scope, value(scope));
  },
  filter: (tokens) => {
    const value = blockValue(tokens, 'endfilter', (text) => filtered(tokens, filter(tokens, text)));
    return (scope, output) => output.push(str(value(scope)));
  },
  macro: (tokens) => {
    const name = tokens.name();
    tokens.expect('(');
    const [declared, content] = [parameters(tokens), body(tokens, 'endmacro')];
    return (scope) => scope.names.set(name, macro(declared, content, scope));
  },
  call: (tokens) => {
    const declared = parameters(tokens, tokens.take('('));
    const callee = postfix(tokens, primary(tokens), true);
    tokens.expect('(');
    const [given, content] = [callArguments(tokens), body(tokens, 'endcall')];
    return (scope, output) => {
      const [values, keywords] = given(scope);
      output.push(
        str(invoke(callee(scope), values, keywords.set('caller', macro(declared, content, scope)))),
      );
    };
  },
};
