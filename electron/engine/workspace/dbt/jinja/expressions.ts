import { applyTest, filterNamed } from './filters.ts';
import { member, slice } from './members.ts';
import { OPERATORS, type Operator } from './operators.ts';
import type { Scope } from './scope.ts';
import type { Tokens } from './tokens.ts';
import { invoke, items, Missing, own, pairs, truthy, tuple, type Dict, type Value } from './values.ts';

// Each function parses one level of Jinja's grammar, and gives the function that evaluates it.

export type Expression = (scope: Scope) => Value;
type Arguments = (scope: Scope) => [Value[], Dict];

const CONSTANTS = { true: true, True: true, false: false, False: false, none: null, None: null };
const COMPARISONS: Operator[] = ['==', '!=', '<', '<=', '>', '>=', 'in', 'not in'];
const PRECEDENCE: Operator[][] = [['+', '-'], ['~'], ['*', '/', '//', '%'], ['**']];

/** Expressions with commas between them make a tuple, with or without brackets. */
export function expressions(tokens: Tokens, parse = expression): Expression {
  const first = parse(tokens);
  if (!tokens.sees(',')) return first;
  const all = [first];
  while (tokens.take(',') && ![')', '%}', '}}'].some((end) => tokens.sees(end))) all.push(parse(tokens));
  return (scope) => tuple(...all.map((each) => each(scope)));
}

export function expression(tokens: Tokens): Expression {
  const value = disjunction(tokens);
  if (!tokens.take('if')) return value;
  const condition = disjunction(tokens);
  const otherwise = tokens.take('else') ? expression(tokens) : () => new Missing('an if without else');
  return (scope) => (truthy(condition(scope)) ? value(scope) : otherwise(scope));
}

export function disjunction(tokens: Tokens): Expression {
  return logical(tokens, 'or', () => logical(tokens, 'and', negation));
}

function logical(tokens: Tokens, word: 'and' | 'or', operand: (tokens: Tokens) => Expression): Expression {
  const left = operand(tokens);
  if (!tokens.take(word)) return left;
  const right = logical(tokens, word, operand);
  return (scope) => {
    const value = left(scope);
    return truthy(value) === (word === 'or') ? value : right(scope);
  };
}

function negation(tokens: Tokens): Expression {
  if (!tokens.take('not')) return comparison(tokens);
  const operand = negation(tokens);
  return (scope) => !truthy(operand(scope));
}

function takeOperator(tokens: Tokens, operators: Operator[]): Operator | undefined {
  return operators.find((operator) => tokens.take(...operator.split(' ')));
}

function comparison(tokens: Tokens): Expression {
  const first = binary(tokens, 0);
  const chain: [Operator, Expression][] = [];
  for (let operator; (operator = takeOperator(tokens, COMPARISONS));)
    chain.push([operator, binary(tokens, 0)]);
  if (chain.length === 0) return first;
  return (scope) => {
    let left = first(scope);
    return chain.every(([operator, right]) => OPERATORS[operator](left, (left = right(scope))));
  };
}

function binary(tokens: Tokens, level: number): Expression {
  const operators = PRECEDENCE[level];
  if (!operators) return filtered(tokens, signed(tokens));
  for (let result = binary(tokens, level + 1); ;) {
    const operator = takeOperator(tokens, operators);
    if (!operator) return result;
    const [left, right] = [result, binary(tokens, level + 1)];
    result = (scope) => OPERATORS[operator](left(scope), right(scope));
  }
}

function signed(tokens: Tokens): Expression {
  const sign = takeOperator(tokens, ['+', '-']);
  if (!sign) return postfix(tokens, primary(tokens));
  const operand = signed(tokens);
  return (scope) => OPERATORS[sign](0n, operand(scope));
}

export function filtered(tokens: Tokens, subject: Expression): Expression {
  if (tokens.take('|')) return filtered(tokens, filter(tokens, subject));
  if (!tokens.take('is')) return subject;
  const negated = tokens.take('not');
  const name = tokens.name();
  const isBare =
    tokens.peek().kind === 'symbol'
      ? tokens.sees('[')
      : !['and', 'or', 'else', 'if'].some((word) => tokens.sees(word));
  const other = isBare || tokens.sees('(') ? postfix(tokens, primary(tokens)) : () => null;
  return filtered(tokens, (scope) => applyTest(name, [subject(scope), other(scope)]) !== negated);
}

export function filter(tokens: Tokens, subject: Expression): Expression {
  const name = tokens.name();
  const given = tokens.take('(') ? callArguments(tokens) : undefined;
  return (scope) => {
    const value = subject(scope);
    const [values, keywords] = given?.(scope) ?? [[], new Map<Value, Value>()];
    // A context supplies a filter of its own under a name that no template can spell.
    const supplied = scope.get(`|${name}`);
    return (typeof supplied === 'function' ? supplied : filterNamed(name))([value, ...values], keywords);
  };
}

export function postfix(tokens: Tokens, owner: Expression, stopAtCall = false): Expression {
  const then = (next: Expression) => postfix(tokens, next, stopAtCall);
  if (tokens.take('.')) {
    const key = tokens.peek().kind === 'number' ? BigInt(tokens.next().text) : tokens.name();
    return then((scope) => member(owner(scope), key, 'attribute'));
  }
  if (!stopAtCall && tokens.take('(')) {
    const given = callArguments(tokens);
    return then((scope) => invoke(owner(scope), ...given(scope)));
  }
  if (!tokens.take('[')) return owner;
  const parts: Expression[] = [];
  do parts.push(tokens.sees(':') || tokens.sees(']') ? () => null : expression(tokens));
  while (tokens.take(':'));
  tokens.expect(']');
  return then((scope) => {
    const keys = parts.map((part) => part(scope));
    return keys.length > 1 ? slice(owner(scope), keys) : member(owner(scope), keys[0] ?? null, 'item');
  });
}

/** Items up to a closing bracket, with an optional comma after the last. */
export function listOf<T>(tokens: Tokens, closing: string, parse: () => T): T[] {
  const found: T[] = [];
  while (!tokens.take(closing)) {
    found.push(parse());
    if (!tokens.take(',') && !tokens.sees(closing)) throw tokens.unexpected(`a comma or ${closing}`);
  }
  return found;
}

export function callArguments(tokens: Tokens): Arguments {
  const given = listOf(tokens, ')', () => {
    const keyword = tokens.sees(tokens.peek().text, '=') ? tokens.name() : undefined;
    if (keyword) tokens.expect('=');
    return { keyword, spread: takeOperator(tokens, ['*', '**']), evaluate: expression(tokens) };
  });
  return (scope) => {
    const values: Value[] = [];
    const keywords: Dict = new Map();
    for (const { keyword, spread, evaluate } of given) {
      const value = evaluate(scope);
      if (keyword) keywords.set(keyword, value);
      else if (spread === '**') for (const pair of pairs(value)) keywords.set(...pair);
      else values.push(...(spread ? items(value) : [value]));
    }
    return [values, keywords];
  };
}

export function primary(tokens: Tokens): Expression {
  if (tokens.take('(', ')')) return () => tuple();
  if (tokens.take('(')) {
    const inner = expressions(tokens);
    tokens.expect(')');
    return inner;
  }
  if (tokens.take('[')) {
    const list = listOf(tokens, ']', () => expression(tokens));
    return (scope) => list.map((item) => item(scope));
  }
  if (tokens.take('{')) {
    const entries = listOf(tokens, '}', () => {
      const key = expression(tokens);
      tokens.expect(':');
      return { key, item: expression(tokens) };
    });
    return (scope) => new Map(entries.map(({ key, item }) => [key(scope), item(scope)]));
  }
  const { kind } = tokens.peek();
  if (kind === 'symbol' || kind === 'end') throw tokens.unexpected('a value');
  let { text } = tokens.next();
  while (kind === 'string' && tokens.peek().kind === 'string') text += tokens.next().text;
  const digits = text.replaceAll('_', '');
  const constant =
    kind === 'name'
      ? own(CONSTANTS, text)
      : kind === 'string'
        ? text
        : /^\d+$/.test(digits)
          ? BigInt(digits)
          : Number(digits);
  return constant === undefined ? (scope) => scope.get(text) : () => constant;
}
