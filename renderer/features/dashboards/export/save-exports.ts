import type { Dashboard, Input, PlacedFilter, ResolvedFilters } from '../../../../electron/api/contract.ts';
import { call } from '../../../api/client.ts';
import { saveFile, startDownload } from '../../../api/save-file.ts';
import type { Provenance } from './snapshot.ts';

type Stated = Provenance['filters'];

/** Each filter's value in the words that its control shows. */
export function stateFilters(filters: PlacedFilter[], { parameters, options }: ResolvedFilters): Stated {
  return filters.map(({ name, label = name }) => {
    const words = [parameters[name]?.value ?? []]
      .flat()
      .map((value) => options[name]?.options.find((option) => option.value === value)?.label ?? value);
    return { label, value: words.length > 0 ? words.join(', ') : options[name] ? 'All' : 'Not set' };
  });
}

/** A title as a file's name on any system. */
function fileStem(title: string): string {
  return (
    title
      .match(/[\p{L}\p{M}\p{N}]+/gu)
      ?.slice(0, 12)
      .join('-')
      .toLowerCase() ?? 'chart'
  );
}

export async function savePng(title: string, tile: HTMLElement, filters: Stated): Promise<void> {
  const [{ tilePng }, provenance] = await Promise.all([import('./tile-png.ts'), prepare(tile, filters)]);
  await saveFile(`${fileStem(title)}.png`, await tilePng(tile, provenance));
}

export async function saveHtml(dashboard: Dashboard, tiles: HTMLElement, filters: Stated): Promise<void> {
  const [{ dashboardHtml }, provenance] = await Promise.all([
    import('./dashboard-html.ts'),
    prepare(tiles, filters),
  ]);
  await saveFile(`${fileStem(dashboard.title)}.html`, dashboardHtml(dashboard, tiles, provenance));
}

/** An answer that is about to be replaced must not leave under the new filters' names. */
async function prepare(part: HTMLElement, filters: Stated): Promise<Provenance> {
  const tables = [part, ...part.querySelectorAll('figure')].flatMap(
    (tile) => JSON.parse(tile.dataset.tables ?? '[]') as string[],
  );
  const synthetic = await call('dashboards/synthetic', { tables });
  if (part.matches('[aria-busy="true"], :has([aria-busy="true"])'))
    throw new Error('Some numbers are still loading. Try again once they are drawn.');
  return { filters, synthetic };
}

export async function saveCsv(title: string, tile: Input<'dashboards/tile'>): Promise<void> {
  const { id } = await call('dashboards/tile-rows', tile);
  try {
    const saved = await call('results/export', { id, format: 'csv', name: fileStem(title) });
    if (saved?.url) startDownload(saved.url);
  } finally {
    await call('results/close', { id });
  }
}
