import type { Session } from '../../compute/session.ts';
import { queryStart } from '../../compute/statement.ts';
import type { Lake } from '../../lake/lake.ts';
import type { Snapshot } from '../../lake/snapshot.ts';
import { splitTableName, type TableName } from '../../table-name.ts';
import { inlineParameters, type ParameterSet } from '../dashboard/parameters.ts';
import { columnsNeedRows, emptied, isView, type Pinned, withoutRows } from '../pinned.ts';
import { conditionOf, type Condition } from './condition.ts';
import { filesMeeting } from './files.ts';
import { findUses, type TableUse } from './uses.ts';

/** A query, and what is wanted of it. */
export interface Reading {
  sql: string;
  parameters: ParameterSet | undefined;
  wants: 'rows' | 'columns';
  /** The names that its text seems to hold. One without a use is read in some way that is not understood. */
  mentioned: ReadonlySet<string>;
}

/**
 * The same tables, each with only the files that the query may need: a file goes only if every use of its table
 * rules it out. `pinned` must hold every view that the query reads.
 */
export async function prune(session: Session, lake: Lake, pinned: Pinned, reading: Reading): Promise<Pinned> {
  const { sql, wants, mentioned } = reading;
  if (wants === 'columns' && !columnsNeedRows(sql)) return withoutRows(pinned);
  // On a local disk DuckDB skips by the files' own footers, which costs less.
  if (![...pinned.keys()].some((name) => lake.table(storedName(name)).isRemote)) return pinned;
  const uses = await usesIn(session, reading);
  if (!uses) return pinned;
  const whole = new Set<string>([...mentioned].filter((name) => !uses.some((use) => use.name === name)));
  // Backwards, so that each view comes before what it reads.
  for (const [name, each] of [...pinned].reverse()) {
    if (isView(each) && (whole.has(name) || rowUses(uses, name).length > 0))
      for (const input of each.inputs) whole.add(input);
  }
  const pruned: Pinned = new Map();
  for (const [name, each] of pinned) {
    pruned.set(
      name,
      isView(each) || whole.has(name) ? each : await narrow(session, each, rowUses(uses, name)),
    );
  }
  return pruned;
}

/** The lake's name for what a session calls `gold@3.x`. */
function storedName(name: TableName): TableName {
  const { schema, table } = splitTableName(name);
  return `${schema.replace(/@\d+$/, '')}.${table}`;
}

async function usesIn(session: Session, { sql, parameters }: Reading): Promise<TableUse[] | undefined> {
  const select = sql.slice(queryStart(sql));
  const uses = await findUses(session, parameters ? inlineParameters(select, parameters) : select);
  // A typing mistake is better reported before everything has been downloaded.
  if (!uses) await session.use((connection) => connection.extractStatements(sql));
  return uses;
}

function rowUses(uses: readonly TableUse[], name: TableName): TableUse[] {
  return uses.filter((use) => use.name === name && use.readsRows);
}

async function narrow(session: Session, snapshot: Snapshot, uses: TableUse[]): Promise<Snapshot> {
  if (uses.length === 0) return emptied(snapshot);
  const parts = uses.map(({ filter }): Condition =>
    filter ? conditionOf(filter, snapshot.schema) : { kind: 'unknown' },
  );
  return {
    ...snapshot,
    files: await filesMeeting(session, snapshot, snapshot.files, { kind: 'any', parts }),
  };
}
