import type { Database } from '../../compute/database.ts';
import { identifier } from '../../compute/sql.ts';

export interface SqlFunction {
  name: string;
  isTable: boolean;
  parameters: string[];
  description: string | null;
}

/** What this build of DuckDB says of its own language. */
export interface Vocabulary {
  /** Lower case. A name that is one of these needs quotes. */
  reserved: Set<string>;
  functions: SqlFunction[];
}

const FUNCTIONS = `
  SELECT function_name AS name, function_type LIKE 'table%' AS "isTable",
    arg_min(parameters, len(parameters)) AS parameters, min(description) AS description
  FROM duckdb_functions()
  WHERE function_type <> 'pragma' AND regexp_full_match(function_name, '[a-z][a-z0-9_]*')
    AND NOT regexp_matches(function_name, '^(pg|icu|has|test|pragma|enable|disable)_')
  GROUP BY function_name, "isTable"
  ORDER BY length(function_name), function_name`;

/** A name as a person would write it: in quotes only if it needs them. */
export function asTyped(name: string, reserved: ReadonlySet<string>): string {
  return /^[a-z_]\w*$/i.test(name) && !reserved.has(name.toLowerCase()) ? name : identifier(name);
}

let known: Vocabulary | undefined;

export async function loadVocabulary(database: Database): Promise<Vocabulary> {
  known ??= await database.withSession(async (session) => {
    const keywords = await session.rows<{ word: string }>(
      "SELECT keyword_name AS word FROM duckdb_keywords() WHERE keyword_category <> 'unreserved'",
    );
    return {
      reserved: new Set(keywords.map(({ word }) => word)),
      functions: await session.rows<SqlFunction>(FUNCTIONS),
    };
  });
  return known;
}
