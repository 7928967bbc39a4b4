import { TarnError, type Problem } from '../../errors.ts';
import { chartSchema, type ChartSpec, type WrittenChart } from '../../workspace/dashboard/chart.ts';
import { validate } from '../../workspace/validate.ts';
import { columnsOf, type Readable, type Rows } from './query.ts';
import type { ChartResult } from './tile-rows.ts';
import { suggestChart } from './tile-suggestion.ts';
import { readTile } from './tile.ts';

/** A chart that does not fit its query still comes with the columns, so that the user can choose others. */
export type ChartPreview = { columns: Rows['columns']; chart: WrittenChart } & (
  { status: 'ready'; spec: ChartSpec; result: ChartResult } | { status: 'unfit'; problem: Problem }
);

/** Draws a chart that is in no file yet. Given none, it suggests one. */
export async function previewChart(
  query: Readable,
  draft: { chart?: WrittenChart; summary?: string },
): Promise<ChartPreview> {
  const columns = await columnsOf(query);
  const chart = draft.chart ?? (await suggestChart(query, columns));
  try {
    const spec = validate(chartSchema, chart, () => ({}));
    const result = await readTile(query, { chart: spec, summary: draft.summary, chartPlace: {} }, columns);
    return { status: 'ready', columns, chart, spec, result };
  } catch (error) {
    if (!(error instanceof TarnError) || error.code !== 'invalid') throw error;
    return { status: 'unfit', columns, chart, problem: error.problem };
  }
}
