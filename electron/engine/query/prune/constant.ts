import { identifier, literal } from '../../compute/sql.ts';
import { listMember, member, textMember } from '../../exact-json.ts';

const PLAIN_TYPE =
  /^(BOOLEAN|U?(TINY|SMALL|BIG)INT|U?INTEGER|FLOAT|DOUBLE|VARCHAR|DATE|INTERVAL|TIMESTAMP( WITH TIME ZONE)?)$/;

/** These give the same value whenever they run. `now()` would have moved on by the time of the query itself. */
const STEADY_FUNCTION =
  /^([-+*]|\|\||to_(year|month|week|day|hour|minute|second)s|trunc|date_trunc|make_date|list_value|len|lower|upper)$/;

/**
 * SQL with the value and type of an expression in DuckDB's syntax tree, if that is known to be constant.
 * `json_deserialize_sql` will not do: it turns the DOUBLE 1e3 into a DECIMAL.
 */
export function constantSql(node: unknown): string | undefined {
  // An argument with an alias is a named one.
  if (member(node, 'alias')) return undefined;
  switch (member(node, 'type')) {
    case 'VALUE_CONSTANT':
      return valueSql(member(node, 'value'));
    case 'OPERATOR_CAST': {
      const [value, type] = [constantSql(member(node, 'child')), typeSql(member(node, 'cast_type'))];
      return value && type && `${member(node, 'try_cast') ? 'TRY_CAST' : 'CAST'}(${value} AS ${type})`;
    }
    case 'OPERATOR_COALESCE':
      return call('coalesce', node);
    case 'FUNCTION': {
      const name = textMember(node, 'function_name') ?? '';
      return STEADY_FUNCTION.test(name)
        ? call(identifier(name), node, textMember(node, 'schema'))
        : undefined;
    }
    default:
      return undefined;
  }
}

/** `x.lower()` is parsed as a call without arguments in the schema `x`. */
function call(name: string, node: unknown, schema = ''): string | undefined {
  if (schema !== '' && schema !== 'main') return undefined;
  const values = listMember(node, 'children').map(constantSql);
  return values.includes(undefined) ? undefined : `${name}(${values.join(', ')})`;
}

function valueSql(constant: unknown): string | undefined {
  if (member(constant, 'is_null') === true) return 'NULL';
  const [type, text] = [member(constant, 'type'), textMember(constant, 'value')];
  if (text === undefined) return undefined;
  switch (member(type, 'id')) {
    // These stay bare, because a literal takes the type of what it is compared with.
    case 'VARCHAR':
      return literal(text);
    case 'INTEGER':
    case 'BIGINT':
      return `(${BigInt(text)})`;
    case 'DOUBLE':
      return `CAST(${literal(text)} AS DOUBLE)`;
    case 'DECIMAL': {
      const scale = Number(member(member(type, 'type_info'), 'scale'));
      const digits = text.replace('-', '').padStart(scale + 1, '0');
      const point = digits.length - scale;
      const number = `${text.startsWith('-') ? '-' : ''}${digits.slice(0, point)}.${digits.slice(point)}`;
      return `CAST(${literal(number)} AS ${typeSql(type)})`;
    }
    default:
      return undefined;
  }
}

function typeSql(type: unknown): string | undefined {
  const [id = '', details] = [textMember(type, 'id'), member(type, 'type_info')];
  if (!details) return PLAIN_TYPE.test(id) ? id : undefined;
  if (id === 'DECIMAL')
    return `DECIMAL(${Number(member(details, 'width'))},${Number(member(details, 'scale'))})`;
  const element = id === 'LIST' ? typeSql(member(details, 'child_type')) : undefined;
  return element && `${element}[]`;
}
