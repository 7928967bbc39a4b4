import { listMember, member, textMember } from '../../exact-json.ts';
import type { Column } from '../../lake/schema/column-type.ts';
import { constantSql } from './constant.ts';
import type { Filter } from './uses.ts';

/** What must hold of a file for a WHERE clause to pass any of its rows. */
export type Condition =
  | { kind: 'unknown' }
  | { kind: 'all' | 'any'; parts: Condition[] }
  | { kind: 'constant'; sql: string }
  | { kind: 'null' | 'not-null'; column: Column }
  | RangeCondition;

export interface RangeCondition {
  kind: 'range';
  column: Column;
  /** SQL over `low` and `high`, a file's bounds. NULL rules nothing out. */
  test: string;
  /** The constants that the column is compared with, whose types decide whether its bounds apply. */
  operands: string[];
}

/** A constant, and the SQL to compare with a bound: for `coalesce(constant, column)` that includes the bound. */
interface Operand {
  constant: string;
  against(bound: 'low' | 'high'): string;
}

const UNKNOWN: Condition = { kind: 'unknown' };
const LONGEST_LIST = 500;

const OPERATORS: Partial<Record<string, [written: string, mirrored: string]>> = {
  COMPARE_EQUAL: ['=', '='],
  COMPARE_NOTEQUAL: ['<>', '<>'],
  COMPARE_LESSTHAN: ['<', '>'],
  COMPARE_LESSTHANOREQUALTO: ['<=', '>='],
  COMPARE_GREATERTHAN: ['>', '<'],
  COMPARE_GREATERTHANOREQUALTO: ['>=', '<='],
};

export function conditionOf({ where, alias, needsAlias }: Filter, schema: readonly Column[]): Condition {
  function columnOf(node: unknown): Column | undefined {
    if (member(node, 'type') !== 'COLUMN_REF') return undefined;
    const [name, table, ...more] = listMember(node, 'column_names').map(String).map(fold).reverse();
    if (more.length > 0 || (table === undefined ? needsAlias : table !== fold(alias))) return undefined;
    return schema.find((column) => fold(column.name) === name);
  }

  function operandOf(node: unknown, column: Column): Operand | undefined {
    const [first, second, ...more] = listMember(node, 'children');
    const isOptional =
      member(node, 'type') === 'OPERATOR_COALESCE' && more.length === 0 && columnOf(second) === column;
    const constant = constantSql(isOptional ? first : node);
    if (constant === undefined) return undefined;
    return { constant, against: (bound) => (isOptional ? `coalesce(${constant}, ${bound})` : constant) };
  }

  function range(subject: unknown, others: unknown[], test: (operands: Operand[]) => string): Condition {
    const column = columnOf(subject);
    if (!column || others.length > LONGEST_LIST) return UNKNOWN;
    const operands = others.flatMap((other) => operandOf(other, column) ?? []);
    if (operands.length < others.length) return UNKNOWN;
    return {
      kind: 'range',
      column,
      test: test(operands),
      operands: operands.map(({ constant }) => constant),
    };
  }

  function comparison(node: unknown): Condition {
    const operators = OPERATORS[textMember(node, 'type') ?? ''];
    if (!operators) return UNKNOWN;
    const [left, right] = [member(node, 'left'), member(node, 'right')];
    const [first, second] = [constantSql(left), constantSql(right)];
    if (first && second) return { kind: 'constant', sql: `${first} ${operators[0]} ${second}` };
    return columnOf(left)
      ? range(left, [right], (operands) => anyOf(operators[0], operands))
      : range(right, [left], (operands) => anyOf(operators[1], operands));
  }

  function nullTest(subject: unknown, kind: 'null' | 'not-null'): Condition {
    const [column, constant] = [columnOf(subject), constantSql(subject)];
    if (column) return { kind, column };
    return constant
      ? { kind: 'constant', sql: `${constant} IS ${kind === 'null' ? '' : 'NOT '}NULL` }
      : UNKNOWN;
  }

  function membership(node: unknown): Condition {
    const [list, subject, ...more] = listMember(node, 'children');
    const [column, values] = [columnOf(subject), constantSql(list)];
    const isMembership = /^(list_)?contains$/.test(textMember(node, 'function_name') ?? '');
    if (!isMembership || more.length > 0 || !column || !values) return UNKNOWN;
    // On a text, where `contains` means something else, this fails to bind and so rules nothing out.
    const test = `len(list_filter(${values}, lambda item: (low <= item AND high >= item) IS NOT FALSE)) > 0`;
    return { kind: 'range', column, test, operands: [`list_extract(${values}, 1)`] };
  }

  function read(node: unknown): Condition {
    const children = listMember(node, 'children');
    switch (member(node, 'type')) {
      case 'CONJUNCTION_AND':
        return { kind: 'all', parts: children.map(read) };
      case 'CONJUNCTION_OR':
        return { kind: 'any', parts: children.map(read) };
      case 'OPERATOR_IS_NULL':
        return nullTest(children[0], 'null');
      case 'OPERATOR_IS_NOT_NULL':
        return nullTest(children[0], 'not-null');
      case 'COMPARE_IN':
        return range(children[0], children.slice(1), (operands) => anyOf('=', operands));
      case 'COMPARE_BETWEEN':
        return range(member(node, 'input'), [member(node, 'lower'), member(node, 'upper')], (operands) =>
          operands.map((operand, index) => mayHold(index === 0 ? '>=' : '<=', operand)).join(' AND '),
        );
      case 'FUNCTION':
        return membership(node);
      default: {
        const sql = constantSql(node);
        return sql ? { kind: 'constant', sql } : comparison(node);
      }
    }
  }

  return read(where);
}

function anyOf(operator: string, operands: Operand[]): string {
  return operands.map((operand) => mayHold(operator, operand)).join(' OR ');
}

function mayHold(operator: string, operand: Operand): string {
  if (operator === '=') return `(${mayHold('<=', operand)} AND ${mayHold('>=', operand)})`;
  if (operator === '<>') return `(${mayHold('<', operand)} OR ${mayHold('>', operand)})`;
  const bound = operator.startsWith('<') ? 'low' : 'high';
  return `${bound} ${operator} ${operand.against(bound)}`;
}

/** DuckDB ignores the case of ASCII letters alone. */
function fold(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}
