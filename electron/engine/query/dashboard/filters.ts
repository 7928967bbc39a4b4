import type { Session } from '../../compute/session.ts';
import { literalList, type Scalar } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import type { Lake } from '../../lake/lake.ts';
import { RUN_DATE } from '../../workspace/dashboard/schema.ts';
import type { Dashboard, PlacedFilter } from '../../workspace/dashboard/dashboards.ts';
import type { Lakehouse } from '../../workspace/lakehouse.ts';
import { bindableType, type Parameter, type ParameterSet } from './parameters.ts';
import { notBuilt, withQuery, type NotBuilt } from './query.ts';
import { withDashboardSession } from './session.ts';

const MAX_OPTIONS = 1000;

/** What the user picked. A filter that is absent takes its default; null is an empty control, or All. */
export type Choices = Record<string, Parameter['value']>;

export interface FilterOptions {
  options: { value: string; label: string }[];
  /** Whether the query has more options than these. */
  capped: boolean;
}

export interface ResolvedFilters {
  status: 'ready';
  parameters: ParameterSet;
  options: Record<string, FilterOptions>;
}

interface Scope {
  session: Session;
  lake: Lake;
  parameters: ParameterSet;
}

const INPUT_TYPES = { date: 'DATE', number: 'DOUBLE', text: 'VARCHAR' };

/** Settles each filter in turn, so that its options and default can use the ones before it. */
export async function resolveFilters(
  lakehouse: Lakehouse,
  dashboard: Dashboard,
  { choices, runDate }: { choices: Choices; runDate?: string },
  signal?: AbortSignal,
): Promise<ResolvedFilters | NotBuilt> {
  const resolve = async (session: Session): Promise<ResolvedFilters> => {
    const parameters: ParameterSet = { [RUN_DATE]: { type: 'DATE', value: runDate ?? null } };
    const options: ResolvedFilters['options'] = {};
    const scope = { session, lake: lakehouse.lake, parameters };
    for (const filter of [...dashboard.filters, ...dashboard.tiles.flatMap((tile) => tile.filters)]) {
      const choice = Object.hasOwn(choices, filter.name) ? choices[filter.name] : undefined;
      if (filter.type === 'select' || filter.type === 'multiselect') {
        const { type, ...offered } = await readOptions(scope, filter);
        const value = await pick(scope, filter, offered, choice);
        options[filter.name] = offered;
        parameters[filter.name] = { type: filter.type === 'select' ? type : `${type}[]`, value };
      } else {
        const [value] = choice === undefined ? await readDefault(scope, filter) : [choice].flat();
        const type = INPUT_TYPES[filter.type];
        parameters[filter.name] = { type, value: value ? await convert(session, filter, value, type) : null };
      }
    }
    return { status: 'ready', parameters, options };
  };
  return withDashboardSession(lakehouse, resolve, signal).catch((error: unknown) =>
    notBuilt(lakehouse.root, error),
  );
}

/** A choice that is no longer on offer, because an earlier filter changed, gives way to the default. */
async function pick(
  scope: Scope,
  filter: PlacedFilter,
  { options, capped }: FilterOptions,
  choice: Choices[string] | undefined,
): Promise<Parameter['value']> {
  const mayBeEmpty = filter.all || filter.type === 'multiselect';
  if (choice === null && mayBeEmpty) return null;
  const offered = new Set(options.map(({ value }) => value));
  const onOffer = (values: string[]) => values.filter((value) => capped || offered.has(value));
  let values = onOffer([choice ?? []].flat());
  if (values.length === 0) values = onOffer(await readDefault(scope, filter));
  if (values.length === 0) return mayBeEmpty ? null : (options[0]?.value ?? null);
  return filter.type === 'multiselect' ? values : (values[0] ?? null);
}

async function readOptions(scope: Scope, filter: PlacedFilter): Promise<FilterOptions & { type: string }> {
  const { options = [] } = filter;
  const list = (values: Scalar[]) =>
    literalList(values.some((value) => typeof value === 'string') ? values.map(String) : values);
  const sql = typeof options === 'string' ? options : `SELECT unnest(${list(options)})`;
  const { columns, rows } = await withQuery(scope, sql, filter.optionsPlace, (query) =>
    query.read(`FROM ${query.source} LIMIT ${MAX_OPTIONS + 1}`),
  );
  const labels = new Map<string, string>();
  for (const [value = null, label] of rows.slice(0, MAX_OPTIONS)) {
    if (value !== null) labels.set(value, label ?? value);
  }
  return {
    type: bindableType(columns[0]?.type ?? ''),
    options: [...labels].map(([value, label]) => ({ value, label })),
    capped: rows.length > MAX_OPTIONS,
  };
}

async function readDefault(scope: Scope, filter: PlacedFilter): Promise<string[]> {
  const given = filter.default ?? [];
  if (typeof given === 'string' || Array.isArray(given)) return [given].flat();
  const { rows } = await withQuery(scope, given.sql, filter.defaultPlace, (query) =>
    query.read(`FROM ${query.source} LIMIT ${filter.type === 'multiselect' ? MAX_OPTIONS : 1}`),
  );
  return rows.flatMap(([value = null]) => value ?? []);
}

async function convert(session: Session, filter: PlacedFilter, text: string, type: string): Promise<string> {
  const [row] = await session.rows<{ value: string | number | null }>(
    `SELECT TRY_CAST($1 AS ${type}) AS value`,
    [text],
  );
  if (row && row.value !== null) return String(row.value);
  const message = `The filter ${filter.name} needs a ${filter.type}, not "${text}".`;
  throw new TarnError('invalid', message, filter.defaultPlace);
}
