import { Pie, PieChart as Plot, Tooltip } from 'recharts';
import { TOOLTIP_STYLE } from './axes.ts';
import { cellOf, formatNumber, nameOf, toNumber } from './cells.ts';
import { ChartFrame } from './chart-frame.tsx';
import { fieldLines, TooltipCard } from './chart-tooltip.tsx';
import { UndrawableError, type ChartProps, type SpecOf } from './chart-types.ts';
import { assignColors, fixedColor } from './colors.ts';

export function PieChart({ spec, result, label, colorMemory }: ChartProps<SpecOf<'pie'>>) {
  const parts = result.rows.flatMap((row) => {
    const value = toNumber(cellOf(result, row, spec.value.column));
    return value === null ? [] : { row, value, name: nameOf(cellOf(result, row, spec.category.column)) };
  });
  const total = parts.reduce((sum, { value }) => sum + value, 0);
  if (total === 0 || parts.some(({ value }) => value < 0)) {
    throw new UndrawableError(
      'A pie needs a total above zero and no negative value. A bar chart can show these.',
    );
  }
  const colors = assignColors(
    parts.map(({ name }) => ({ name, given: fixedColor(spec.colors, name) })),
    colorMemory,
  );
  const slices = parts.map((part, index) => ({
    ...part,
    fill: colors[index] ?? '',
    share: `${formatNumber((100 * part.value) / total, 1)}%`,
  }));
  return (
    <ChartFrame legend={slices.map(({ name, share, fill }) => ({ label: `${name} ${share}`, color: fill }))}>
      {(size) => (
        <Plot {...size} aria-label={label}>
          <Pie
            data={slices}
            dataKey="value"
            innerRadius="58%"
            outerRadius="96%"
            startAngle={90}
            endAngle={-270}
            stroke="var(--surface)"
            strokeWidth={2}
            isAnimationActive={false}
          />
          <Tooltip
            {...TOOLTIP_STYLE}
            content={({ active, activeIndex }) => {
              const slice = active && slices[Number(activeIndex)];
              if (!slice) return null;
              const lines = fieldLines(result, slice.row, [spec.value, ...spec.tooltip]);
              return (
                <TooltipCard title={slice.name} lines={[...lines, { label: 'Share', value: slice.share }]} />
              );
            }}
          />
        </Plot>
      )}
    </ChartFrame>
  );
}
