import { isName, isSymbol, tokenize, type Token } from '../../compute/tokens.ts';
import { TarnError, type Place, type Problem } from '../../errors.ts';
import type { TableName } from '../../table-name.ts';
import { BUILT_IN_EXTENSIONS } from '../../workspace/dbt/target.ts';
import type { Hook } from '../step.ts';

// dbt's hooks act on one lasting database. Here each step has a session that ends with it, so a
// statement is run in every step that needs it, and one that no step can carry out is reported.

export interface HookStatement extends Hook {
  /** The macro, table or type that it makes or changes. One without is a setting, which every step needs. */
  subject?: string;
  /** The same with its schema. */
  qualified?: string;
  /** The tables of the lake that its hook names. */
  references: TableName[];
  /** It differs from one run to the next. */
  isVolatile?: boolean;
}

const NO_EFFECT = /^(begin|commit|end|checkpoint|force checkpoint|analyze|vacuum)\b/;
/** Those of the whole instance, and those that would write profiles or logs to a path. */
const RESOURCES =
  /^(memory_limit|max_memory|threads|worker_threads|(max_)?temp_directory\w*|preserve_insertion_order|\w*progress_bar\w*|enable_\w+_cache|(s3|azure|http)_\w+|\w*extension\w*|\w*profil\w*|(\w+_)?log\w*|search_path|schema)$/;
const WRITES =
  /^(?:create (?:or replace )?(?:temp(?:orary)? )?(?:macro|function|table|view|type|sequence|schema)|insert (?:or \w+ )?into|merge into|update|delete from|truncate(?: table)?|(?:drop|alter) (?:macro|function|table|view|type|sequence)|copy)(?: if(?: not)? exists)? /;

export function splitStatements(sql: string): string[] {
  const groups: Token[][] = [[]];
  for (const token of tokenize(sql)) {
    if (isSymbol(token, ';')) groups.push([]);
    else groups.at(-1)?.push(token);
  }
  return groups.flatMap((tokens) => (tokens[0] ? sql.slice(tokens[0].start, tokens.at(-1)?.end) : []));
}

export function notRun({ sql, place }: Hook, reason: string): Problem {
  // Only its first words, and no string: hooks are where credentials are set.
  const words = sql.replace(/'[^']*'?/g, "'…'").split(/\s+/);
  return {
    ...place,
    message: `The hook "${words.slice(0, 6).join(' ')}${words.length > 6 ? ' …' : ''}" is not run: ${reason}.`,
  };
}

/** The statement as a step can run it, the reason why it cannot, or nothing if it would have no effect. */
export function classify(
  sql: string,
  place: Place,
  isLakeTable: (name: string) => boolean,
): Omit<HookStatement, 'references'> | string | undefined {
  const tokens = tokenize(sql);
  const words = tokens.map(({ kind, text }) => (kind === 'string' ? text.slice(1, -1) : text).toLowerCase());
  const outline = tokens.map(({ kind }, index) => (kind === 'word' ? words[index] : '?')).join(' ');
  const [verb = '', second = ''] = words;
  if (NO_EFFECT.test(outline)) return undefined;
  if (verb === 'install' || verb === 'load')
    return BUILT_IN_EXTENSIONS.includes(second) ? undefined : 'DuckDB extensions are not available';
  if (/^(re)?set variable /.test(outline)) return { sql, place, subject: words[2] };
  if (verb === 'set' || verb === 'reset' || (verb === 'pragma' && words[2] === '=')) {
    const index = ['global', 'session', 'local'].includes(second) ? 2 : 1;
    if (RESOURCES.test(words[index] ?? ''))
      return 'Tarn manages this setting, and takes limits from tarn.yml';
    // Without SESSION many settings would change for every step at once.
    const rest = sql.slice(tokens[index]?.start).replace(/^time\s+zone\b/i, 'TimeZone =');
    return { sql: `${verb === 'reset' ? 'RESET' : 'SET'} SESSION ${rest}`, place };
  }

  const opening = WRITES.exec(outline)?.[0];
  const parts: string[] = [];
  let index = (opening ?? '').split(' ').length - 1;
  for (; opening && isName(tokens[index]); index += 2) {
    parts.push(words[index] ?? '');
    if (!isSymbol(tokens[index + 1], '.')) break;
  }
  if (!opening || (verb === 'copy' && (parts.length === 0 || words[index + 1] === 'to')))
    return 'a step can keep nothing but its own table';
  const qualified = ['main', ...parts].slice(-2).join('.');
  if (isLakeTable(qualified) && !/ (macro|function|schema|type|sequence) /.test(opening)) {
    if (/\b(primary key|constraint|set not null)\b/.test(outline) && verb === 'alter')
      return 'tables of the lake have no constraints';
    throw new TarnError(
      'unsupported',
      `A hook would change ${qualified}, and only its model can change a table of the lake.`,
      {
        ...place,
        hint: "Move the change into the model's SELECT. To replace rows, use delete+insert with a unique_key.",
      },
    );
  }
  if (parts.length > 2 || ['memory', 'system'].includes(parts.at(-2) ?? ''))
    return 'it names a database, and a step has only its own';
  return {
    sql,
    place,
    subject: parts.at(-1),
    qualified: opening.includes(' schema ') ? undefined : qualified,
  };
}

/** The settings, and the statements about anything that the SQL names, directly or through other statements. */
export function neededBy(sql: string, statements: readonly HookStatement[]): HookStatement[] {
  const needed = new Set(statements.filter(({ subject }) => subject === undefined));
  const texts = statements.length > needed.size ? [sql, ...[...needed].map((setting) => setting.sql)] : [];
  for (const text of texts) {
    const words = new Set(tokenize(text).map((token) => token.text.replace(/^'|'$/g, '').toLowerCase()));
    for (const statement of statements.filter((each) => !needed.has(each) && words.has(each.subject ?? ''))) {
      needed.add(statement);
      texts.push(statement.sql);
    }
  }
  return statements.filter((statement) => needed.has(statement));
}
