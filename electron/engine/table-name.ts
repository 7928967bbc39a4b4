import { TarnError } from './errors.ts';

/** `schema.table`, in lower case: SQL ignores case, and so do some of the file systems that hold a lake. */
export type TableName = `${string}.${string}`;

const NAME_PART = /^[\p{L}\p{N}_][\p{L}\p{N}_-]*$/u;

export const NAME_RULE = 'Use letters, digits, underscores and hyphens.';

/** Whether the text can name a schema, table or pipeline, each of which is also a folder. */
export function isValidName(part: string): boolean {
  // A Mac may spell an accent in a file's name as a letter and a mark.
  const composed = part.normalize('NFC');
  return NAME_PART.test(composed) && composed.length <= 120;
}

export function tableName(schema: string, table: string): TableName {
  for (const part of [schema, table]) {
    if (!isValidName(part)) {
      throw new TarnError('invalid', `"${part}" cannot name a schema or table.`, { hint: NAME_RULE });
    }
  }
  return `${fold(schema)}.${fold(table)}`;
}

export function parseTableName(text: string): TableName {
  const [schema, table, ...rest] = text.split('.');
  if (!schema || !table || rest.length > 0) {
    throw new TarnError('usage', `"${text}" is not a table name.`, { hint: 'Write it as schema.table.' });
  }
  return tableName(schema, table);
}

export function splitTableName(name: TableName): { schema: string; table: string } {
  const dot = name.indexOf('.');
  return { schema: name.slice(0, dot), table: name.slice(dot + 1) };
}

/** Whether it names someone else's table, which Tarn only reads. */
export function isExternal(name: string): boolean {
  return name.startsWith('external.');
}

function fold(part: string): string {
  return part.normalize('NFC').toLowerCase();
}
