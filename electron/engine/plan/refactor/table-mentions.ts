import { isName, isSymbol, tokenize } from '../../compute/tokens.ts';
import { collectProblems } from '../../errors.ts';
import type { TableName } from '../../table-name.ts';
import { editYaml, yamlValue, type YamlEdit } from '../../workspace/edit/yaml.ts';

type Replacer = (table: TableName) => string | undefined;

/** Replaces `schema.table` in SQL, but not in its strings or comments. `between` maps the text that stays. */
export function replaceTables(sql: string, replace: Replacer, between = (text: string) => text): string {
  const tokens = tokenize(sql);
  let result = '';
  let done = 0;
  for (const [index, schema] of tokens.entries()) {
    const table = tokens[index + 2];
    const isPair = isName(schema) && isSymbol(tokens[index + 1], '.') && isName(table);
    if (!isPair || isSymbol(tokens[index - 1], '.')) continue;
    const replacement = replace(`${schema.text}.${table.text}`.normalize('NFC').toLowerCase() as TableName);
    if (replacement === undefined) continue;
    result += between(sql.slice(done, schema.start)) + replacement;
    done = table.end;
  }
  return result + between(sql.slice(done));
}

/** The same for a saved query, or the SQL inside a dashboard. A dashboard that is not valid YAML is left alone. */
export function replaceTablesInFile(file: string, text: string, replace: Replacer): string {
  if (/\.sql$/i.test(file)) return replaceTables(text, replace);
  const edits = (value: unknown, path: YamlEdit['path']): YamlEdit[] => {
    if (typeof value === 'string') {
      return path.at(-1) === 'sql' || path.at(-1) === 'options'
        ? [{ path, value: replaceTables(value, replace) }]
        : [];
    }
    if (Array.isArray(value)) return value.flatMap((item, index) => edits(item, [...path, index]));
    return Object.entries(value ?? {}).flatMap(([key, item]) => edits(item, [...path, key]));
  };
  return collectProblems([], () => editYaml(text, edits(yamlValue(text), []))) ?? text;
}
