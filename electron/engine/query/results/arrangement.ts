import type { Database } from '../../compute/database.ts';
import type { ResultColumn, Session } from '../../compute/session.ts';
import { columnAt, field, fields } from './columns.ts';
import { condition, type Filter } from './filters.ts';
import { SharedTask } from './shared-task.ts';

export interface View {
  sort: { column: number; descending: boolean }[];
  filters: Filter[];
}

/** A table or view whose columns are named by `field`, and whose rows always come in one order. */
export interface Rows {
  database: Database;
  relation: string;
  /** The same rows, for a reader who skips to an offset. */
  paged?: string;
  /** A table's rows can be found by `rowid`; a scan's must be counted off. */
  form: 'table' | 'scan';
  columns: ResultColumn[];
  rowCount: number;
}

/** Either end of an order costs one pass over the data. Only a reader who goes between them pays for a full sort. */
const END_ROWS = 5000;

const PARTS = ['head', 'tail', 'whole'] as const;

type Part = (typeof PARTS)[number];

/** A result's rows under one sort and set of filters. Each order is worked out once, and then read by position. */
export class Arrangement {
  private readonly head = new SharedTask((signal) => this.store('head', signal));
  private readonly tail = new SharedTask((signal) => this.store('tail', signal));
  private readonly whole = new SharedTask((signal) => this.store('whole', signal));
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
    const { relation, paged = relation, form } = this.base;
    const range = (table: string, start: number) =>
      `FROM ${table} WHERE rowid >= ${start} AND rowid < ${start + limit}`;
    if (this.isPlain()) {
      return form === 'table' ? range(relation, offset) : `FROM ${paged} LIMIT ${limit} OFFSET ${offset}`;
    }
    if (offset + limit <= END_ROWS) return range(await this.head.get(signal), offset);
    const tailStart = Math.max(0, (await this.count(signal)) - END_ROWS);
    return this.view.sort.length > 0 && offset >= tailStart
      ? range(await this.tail.get(signal), offset - tailStart)
      : range(await this.whole.get(signal), offset);
  }

  /** A SELECT of every row, in order. */
  async all(signal?: AbortSignal): Promise<string> {
    return `FROM ${this.isPlain() ? this.base.relation : await this.whole.get(signal)}`;
  }

  async close(): Promise<void> {
    await Promise.all([this.head, this.tail, this.whole, this.matches].map((task) => task.stop()));
    const drops = PARTS.map((part) => `DROP TABLE IF EXISTS ${this.name}_${part}`);
    await this.base.database.withSession((session) => session.run(drops.join(';')));
  }

  private isPlain(): boolean {
    return this.view.sort.length === 0 && this.view.filters.length === 0;
  }

  private store(part: Part, signal: AbortSignal): Promise<string> {
    const table = `${this.name}_${part}`;
    return this.base.database.withSession(async (session) => {
      await session.run(`CREATE OR REPLACE TABLE ${table} AS ${await this.select(session, part)}`);
      return table;
    }, signal);
  }

  private async select(session: Session, part: Part): Promise<string> {
    const { columns, form } = this.base;
    const filtered = await this.filtered(session);
    const limit = part === 'whole' ? '' : `LIMIT ${END_ROWS}`;
    if (this.view.sort.length === 0) return `${filtered} ${limit}`;
    const position = form === 'table' ? 'rowid' : 'row_number() OVER ()';
    const numbered = `SELECT *, ${position} AS place ${filtered}`;
    const rows =
      part === 'tail' ? `FROM (${numbered}) ORDER BY ${this.order('backwards')} ${limit}` : numbered;
    return `SELECT ${fields(columns)} FROM (${rows}) ORDER BY ${this.order('forwards')} ${limit}`;
  }

  /** Ties keep the result's own order, so that all parts agree on the place of every row. */
  private order(way: 'forwards' | 'backwards'): string {
    const key = (name: string, descending: boolean) =>
      way === 'forwards'
        ? `${name} ${descending ? 'DESC' : 'ASC'} NULLS LAST`
        : `${name} ${descending ? 'ASC' : 'DESC'} NULLS FIRST`;
    const keys = this.view.sort.map(({ column, descending }) => {
      columnAt(this.base.columns, column);
      return key(field(column), descending);
    });
    return [...keys, key('place', false)].join(', ');
  }

  private async filtered(session: Session): Promise<string> {
    const conditions = ['true'];
    for (const filter of this.view.filters) {
      conditions.push(await condition(session, this.base.columns, filter));
    }
    return `FROM ${this.base.relation} WHERE ${conditions.join(' AND ')}`;
  }
}
