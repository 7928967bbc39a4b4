import { useState, type SyntheticEvent } from 'react';
import { Sector } from 'recharts';
import { shorten } from './axes.ts';
import { formatField, labelOf, nameOf, withUnit } from './cells.ts';
import { ChartFrame } from './chart-frame.tsx';
import { Anchored, fieldLines, PointTooltip } from './chart-tooltip.tsx';
import { UndrawableError, type ChartProps, type SpecOf } from './chart-types.ts';
import styles from './chart.module.css';
import { extent, numberScale } from './scales.ts';
import { stackEnds, toPlot } from './series.ts';

const LABEL_ROOM = 18;

export function RoseChart({ spec, result, label, colorMemory }: ChartProps<SpecOf<'rose'>>) {
  const [hover, setHover] = useState<{ index: number; box: DOMRect }>();
  const { series, points } = toPlot(
    result,
    { ...spec, x: spec.category, y: spec.value, colorMemory },
    'by-x',
  );
  if (points.some((point) => stackEnds(point)[0] < 0)) {
    throw new UndrawableError('A rose cannot show negative values. A bar chart can.');
  }
  const totals = points.map((point) => stackEnds(point)[1]);
  const scale = numberScale(extent([0, ...totals]), 3.5, 'tight');
  const [first] = spec.value;
  const sweep = 360 / points.length;
  const middleOf = (index: number) => 90 - index * sweep;
  // The rings are numbered between the two shortest neighbours, where no sector hides the numbers.
  const crowding = totals.map((total, index) => total + (totals[(index + 1) % totals.length] ?? 0));
  const ringAngle = middleOf(crowding.indexOf(Math.min(...crowding)) + 0.5);

  return (
    <ChartFrame
      legend={spec.series || series.length > 1 ? series : []}
      bottomTitle={first && spec.value.length === 1 ? labelOf(first) : undefined}
    >
      {({ width, height }) => {
        const [cx, cy] = [width / 2, height / 2];
        const radius = Math.max(10, Math.min(cx - 6, cy) - LABEL_ROOM);
        const reach = (value: number) => (radius * value) / scale.domain[1];
        const at = (degrees: number, distance: number) => ({
          x: cx + distance * Math.cos((degrees * Math.PI) / 180),
          y: cy - distance * Math.sin((degrees * Math.PI) / 180),
        });
        const rings = scale.ticks.filter((tick) => tick > 0);
        return (
          <svg width={width} height={height} role="group" aria-label={label} className={styles.rose}>
            {rings.map((tick) => (
              <circle key={tick} cx={cx} cy={cy} r={reach(tick)} />
            ))}
            {points.map((point, index) => {
              const middle = middleOf(index);
              const span = { cx, cy, startAngle: middle + sweep * 0.44, endAngle: middle - sweep * 0.44 };
              const [tip, name] = [at(middle, radius), at(middle, radius + 10)];
              const sumTo = (end: number) => stackEnds({ ...point, values: point.values.slice(0, end) })[1];
              const show = (event: SyntheticEvent) =>
                setHover({ index, box: event.currentTarget.getBoundingClientRect() });
              const hide = () => setHover(undefined);
              const values = series.map(({ field }, which) => formatField(result, point.rows[which], field));
              return (
                <g
                  key={index}
                  role="img"
                  aria-label={`${nameOf(point.x)}: ${values.join(', ')}`}
                  tabIndex={0}
                  onPointerEnter={show}
                  onFocus={show}
                  onPointerLeave={hide}
                  onBlur={hide}
                >
                  <Sector {...span} outerRadius={radius} className={styles.target} />
                  <line x1={cx} y1={cy} x2={tip.x} y2={tip.y} />
                  {series.map(({ color }, which) =>
                    point.values[which] ? (
                      <Sector
                        key={which}
                        {...span}
                        innerRadius={reach(sumTo(which))}
                        outerRadius={reach(sumTo(which + 1))}
                        fill={color}
                      />
                    ) : null,
                  )}
                  {index % Math.ceil(points.length / 24) === 0 && (
                    <text
                      {...name}
                      dx={((cx - name.x) / radius) * 4}
                      textAnchor={Math.abs(name.x - cx) < 1 ? 'middle' : name.x > cx ? 'start' : 'end'}
                    >
                      {shorten(nameOf(point.x), cx - Math.abs(name.x - cx))}
                    </text>
                  )}
                </g>
              );
            })}
            {rings
              .filter((_, index) => reach(rings[0] ?? 0) > 28 || (rings.length - index) % 2 === 1)
              .map((tick) => (
                <text key={tick} {...at(ringAngle, reach(tick))} className={styles.ring} textAnchor="middle">
                  {withUnit(scale.format(tick), first?.unit)}
                </text>
              ))}
            {hover && (
              <Anchored to={hover.box}>
                <PointTooltip
                  result={result}
                  series={series}
                  point={points[hover.index]}
                  x={spec.category}
                  details={(row) => fieldLines(result, row, spec.tooltip)}
                />
              </Anchored>
            )}
          </svg>
        );
      }}
    </ChartFrame>
  );
}
