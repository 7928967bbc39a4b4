import type { Session } from '../compute/session.ts';
import { isName, isSymbol, tokenize } from '../compute/tokens.ts';
import type { Lake } from '../lake/lake.ts';
import type { TableName } from '../table-name.ts';

/** Words that ask about the catalog itself, and so need every table in it. */
const CATALOG_WORD = /^(information_schema|pg_catalog|duckdb_(tables|views|columns|schemas)|show)$/i;

/** Gives the session a view, pinned to the latest version, of each lake table that `sql` mentions. */
export async function bindTables(session: Session, lake: Lake, sql: string): Promise<TableName[]> {
  const tokens = tokenize(sql);
  const mentioned = new Set(
    tokens.flatMap((token, index) => {
      const table = tokens[index + 2];
      const isPair = isName(token) && isSymbol(tokens[index + 1], '.') && isName(table);
      return isPair ? [`${token.text}.${table.text}`.normalize('NFC').toLowerCase()] : [];
    }),
  );
  const wantsAll = tokens.some((token) => token.kind === 'word' && CATALOG_WORD.test(token.text));
  if (!wantsAll && mentioned.size === 0) return [];

  const names = (await lake.tables()).filter((name) => wantsAll || mentioned.has(name));
  for (const name of names) {
    const table = lake.table(name);
    const snapshot = await table.latest();
    if (snapshot) await session.defineView(name, await table.scan(snapshot));
  }
  return names;
}
