import { join } from 'node:path';
import { z } from 'zod';
import { TarnError, toFailure, type Place, type Problem } from '../../errors.ts';
import { dashboardSchema, type Filter, type Tile } from './schema.ts';
import { listEntries, readTextFile } from '../text-file.ts';
import type { KeyPath } from '../validate.ts';
import { YamlFile } from '../yaml-file.ts';

/** Where a piece of SQL starts in its file. */
export type SqlPlace = Place & { line: number };

export type PlacedFilter = Filter & { optionsPlace: SqlPlace; defaultPlace: SqlPlace };

/** A tile as its file has it, before defaults are filled in. */
export type WrittenTile = Record<string, unknown>;

export type PlacedTile = Omit<Tile, 'filters'> & {
  filters: PlacedFilter[];
  sqlPlace: SqlPlace;
  chartPlace: Place;
  written: WrittenTile;
};

export interface DashboardFile {
  /** `pipeline/file.yml`. */
  id: string;
  pipeline: string;
  file: string;
  title: string;
}

export interface Dashboard extends DashboardFile {
  description?: string;
  order?: number;
  filters: PlacedFilter[];
  tiles: PlacedTile[];
}

export interface BrokenDashboard extends DashboardFile {
  problem: Problem;
}

/** Every dashboard of the workspace, by `order`, pipeline and file name. A broken file is listed with its fault. */
export async function listDashboards(root: string): Promise<(Dashboard | BrokenDashboard)[]> {
  const files = await dashboardFiles(root);
  const dashboards = await Promise.all(
    files.map((found) =>
      readDashboard(root, found).catch((error: unknown) => ({
        ...found,
        problem: { file: found.file, ...toFailure(error) },
      })),
    ),
  );
  const rank = (dashboard: Dashboard | BrokenDashboard) =>
    ('problem' in dashboard ? undefined : dashboard.order) ?? Number.MAX_VALUE;
  return dashboards.sort((a, b) => rank(a) - rank(b));
}

export async function loadDashboard(root: string, id: string): Promise<Dashboard> {
  return readDashboard(root, await findDashboard(root, id));
}

export async function findDashboard(root: string, id: string): Promise<DashboardFile> {
  const found = (await dashboardFiles(root)).find((candidate) => candidate.id === id);
  if (!found) throw new TarnError('not-found', `There is no dashboard "${id}".`);
  return found;
}

async function dashboardFiles(root: string): Promise<DashboardFile[]> {
  const files: DashboardFile[] = [];
  for (const { name: pipeline } of await listEntries(join(root, 'pipelines'))) {
    const folder = `pipelines/${pipeline}/dashboards`;
    for (const { name, isDirectory } of await listEntries(join(root, folder))) {
      const title = name.replace(/\.ya?ml$/i, '');
      if (isDirectory || title === name) continue;
      files.push({ id: `${pipeline}/${name}`, pipeline, file: `${folder}/${name}`, title });
    }
  }
  return files;
}

/** The last text of each file, and what it says. Callers share the dashboard and must not alter it. */
const parsed = new Map<string, { text: string; dashboard: Dashboard }>();

/** Every tile asks for its dashboard, and parsing it costs as much as a small query. The file is always read. */
async function readDashboard(root: string, found: DashboardFile): Promise<Dashboard> {
  const { text } = await readTextFile(root, found.file);
  const last = parsed.get(found.file);
  if (last?.text === text) return last.dashboard;
  const dashboard = parseDashboard(found, text);
  parsed.set(found.file, { text, dashboard });
  return dashboard;
}

const writtenSchema = z.object({ tiles: z.array(z.record(z.string(), z.unknown())).default([]) });

export function parseDashboard(found: DashboardFile, text: string): Dashboard {
  const { file } = found;
  const yaml = new YamlFile(file, text);
  const lines = text.split(/\r?\n/);
  const { title = found.title, description, order, filters, tiles } = yaml.parse(dashboardSchema);
  const written = yaml.parse(writtenSchema).tiles;

  const sqlPlace = (path: KeyPath): SqlPlace => {
    const { line = 1 } = yaml.placeOf(path);
    const isBlock = /:\s+[|>][-+\d]*\s*(#.*)?$/.test(lines[line - 1] ?? '');
    return { file, line: isBlock ? line + 1 : line };
  };
  const placeFilters = (list: Filter[], path: KeyPath) =>
    list.map((filter, index) => ({
      ...filter,
      optionsPlace: sqlPlace([...path, 'filters', index, 'options']),
      defaultPlace: sqlPlace([...path, 'filters', index, 'default', 'sql']),
    }));

  return {
    ...found,
    title,
    description,
    order,
    filters: placeFilters(filters, []),
    tiles: tiles.map((tile, index) => ({
      ...tile,
      filters: placeFilters(tile.filters, ['tiles', index]),
      sqlPlace: sqlPlace(['tiles', index, 'sql']),
      chartPlace: yaml.placeOf(['tiles', index, 'chart']),
      written: written[index] ?? {},
    })),
  };
}
