import type { Database } from '../../compute/database.ts';
import type { ResultColumn, Session } from '../../compute/session.ts';
import { columnAt, field, fields } from './columns.ts';
import { condition, type Filter } from './filters.ts';
import { SharedTask } from './shared-task.ts';

export interface View {
  sort: { column: number; descending: boolean }[];
  filters: Filter[];
}

export const PLAIN_VIEW: View = { sort: [], filters: [] };

/** A table or view whose columns are named by `field`, and whose rows always come in one order. */
export interface Rows {
  database: Database;
  relation: string;
  /** A table's rows can be found by `rowid`; a scan's must be counted off. */
  form: 'table' | 'scan';
  columns: ResultColumn[];
  rowCount: number;
}

/** The first rows of an order cost one pass over the data. Only a reader who goes further pays for a full sort. */
const HEAD_ROWS = 5000;

/** A result's rows under one sort and set of filters. Each order is worked out once, and then read by position. */
export class Arrangement {
  private readonly head = new SharedTask((signal) => this.store('head', `LIMIT ${HEAD_ROWS}`, signal));
  private readonly whole = new SharedTask((signal) => this.store('whole', '', signal));
  private readonly matches = new SharedTask((signal) =>
    this.base.database.withSession(async (session) => session.count(await this.filtered(session)), signal),
  );

  /** `name` is the start of the names of the tables that this may create. */
  constructor(
    private readonly base: Rows,
    private readonly view: View,
    private readonly name: string,
  ) {}

  async count(signal?: AbortSignal): Promise<number> {
    return this.view.filters.length === 0 ? this.base.rowCount : this.matches.get(signal);
  }

  /** A SELECT of `limit` rows from `offset` on, in order. */
  async slice(offset: number, limit: number, signal?: AbortSignal): Promise<string> {
    const end = offset + limit;
    if (this.isPlain() && this.base.form === 'scan') {
      return `FROM ${this.base.relation} LIMIT ${limit} OFFSET ${offset}`;
    }
    const stored = end <= HEAD_ROWS ? this.head : this.whole;
    const table = this.isPlain() ? this.base.relation : await stored.get(signal);
    return `FROM ${table} WHERE rowid >= ${offset} AND rowid < ${end}`;
  }

  /** A SELECT of every row, in order. */
  async all(signal?: AbortSignal): Promise<string> {
    return `FROM ${this.isPlain() ? this.base.relation : await this.whole.get(signal)}`;
  }

  async close(): Promise<void> {
    await Promise.all([this.head.stop(), this.whole.stop(), this.matches.stop()]);
    await this.base.database.withSession((session) =>
      session.run(`DROP TABLE IF EXISTS ${this.name}_head; DROP TABLE IF EXISTS ${this.name}_whole`),
    );
  }

  private isPlain(): boolean {
    return this.view.sort.length === 0 && this.view.filters.length === 0;
  }

  private store(part: 'head' | 'whole', limit: string, signal: AbortSignal): Promise<string> {
    const table = `${this.name}_${part}`;
    return this.base.database.withSession(async (session) => {
      await session.run(`CREATE OR REPLACE TABLE ${table} AS ${await this.ordered(session)} ${limit}`);
      return table;
    }, signal);
  }

  private async ordered(session: Session): Promise<string> {
    const { columns, form } = this.base;
    const filtered = await this.filtered(session);
    if (this.view.sort.length === 0) return filtered;
    const keys = this.view.sort.map(({ column, descending }) => {
      columnAt(columns, column);
      return `${field(column)} ${descending ? 'DESC' : 'ASC'} NULLS LAST`;
    });
    // Ties keep the result's own order, so the head and the whole agree on every row.
    const position = form === 'table' ? 'rowid' : 'row_number() OVER ()';
    const numbered = `SELECT *, ${position} AS place ${filtered}`;
    return `SELECT ${fields(columns)} FROM (${numbered}) ORDER BY ${keys.join(', ')}, place`;
  }

  private async filtered(session: Session): Promise<string> {
    const conditions = ['true'];
    for (const filter of this.view.filters) {
      conditions.push(await condition(session, this.base.columns, filter));
    }
    return `FROM ${this.base.relation} WHERE ${conditions.join(' AND ')}`;
  }
}
