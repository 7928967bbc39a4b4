import { VisuallyHidden } from 'radix-ui';
import { useState } from 'react';
import { cellOf, formatField, kindOf, labelOf, nameOf, NO_VALUE, toNumber } from './cells.ts';
import { Anchored, fieldLines, TooltipCard } from './chart-tooltip.tsx';
import {
  UndrawableError,
  type Cell,
  type ChartProps,
  type ChartResult,
  type Row,
  type SpecOf,
} from './chart-types.ts';
import frame from './chart.module.css';
import styles from './figures.module.css';
import { extent } from './scales.ts';
import { StatusMark, statusOf } from './status-mark.tsx';

const MAX_CELLS = 20_000;

export function HeatMap({ spec, result, label }: ChartProps<SpecOf<'heatmap'>>) {
  const [hover, setHover] = useState<{ row: Row; box: DOMRect }>();
  const { x, y, value, midpoint } = spec;
  const [xs, ys] = [headings(result, x.column), headings(result, y.column)];
  if (xs.length * ys.length > MAX_CELLS) {
    throw new UndrawableError(`${xs.length} by ${ys.length} cells are too many. Bin x and y in the SQL.`);
  }
  const keysOf = (row: Row) => [cellOf(result, row, x.column), cellOf(result, row, y.column)];
  const cells = new Map(result.rows.map((row) => [JSON.stringify(keysOf(row)), row]));
  if (cells.size < result.rows.length) {
    throw new UndrawableError('More than one row has the same x and y. Group them in the SQL.');
  }

  const valueOf = (row: Row | undefined) => toNumber(cellOf(result, row, value.column));
  const [low, high] = extent(result.rows.map(valueOf));
  const isMarked = Boolean(value.status ?? value.thresholds);
  const shade = (amount: number) => {
    const origin = midpoint ?? low;
    const strength = Math.abs(amount - origin) / (Math.max(high - origin, origin - low) || 1);
    // Text must stay readable on the strongest shade.
    const share = 6 + strength * (spec.labels ? 49 : 94);
    return `color-mix(in oklab, var(--chart-${amount < origin ? 2 : 1}) ${share}%, var(--surface))`;
  };
  const ramp = [low, Math.min(high, Math.max(low, midpoint ?? low)), high].map(
    (amount) => `${shade(amount)} ${(100 * (amount - low)) / (high - low || 1)}%`,
  );
  const endLabel = (amount: number) =>
    formatField(
      result,
      result.rows.find((row) => valueOf(row) === amount),
      value,
    );
  const stride = spec.labels || kindOf(result, x.column) === 'text' ? 1 : Math.ceil(xs.length / 12);

  const cell = (row: Row | undefined, key: number) => {
    const amount = valueOf(row);
    const status = statusOf(result, row, value);
    const text = formatField(result, row, value);
    return (
      <td
        key={key}
        data-status={status}
        style={amount === null || isMarked ? undefined : { background: shade(amount) }}
        onPointerEnter={(event) => setHover(row && { row, box: event.currentTarget.getBoundingClientRect() })}
      >
        <StatusMark status={status}>
          {spec.labels || text === NO_VALUE ? text : <VisuallyHidden.Root>{text}</VisuallyHidden.Root>}
        </StatusMark>
      </td>
    );
  };

  return (
    <div className={frame.frame}>
      <div className={frame.top}>
        <span>{labelOf(y)}</span>
        <span className={styles.key}>
          {labelOf(value)}
          {!isMarked && (
            <>
              <span>{endLabel(low)}</span>
              <span
                className={styles.ramp}
                style={{ background: `linear-gradient(to right, ${ramp.join(', ')})` }}
              />
              <span>{endLabel(high)}</span>
            </>
          )}
        </span>
      </div>
      <div className={frame.plot}>
        <div className={frame.scrolling} tabIndex={0} onPointerLeave={() => setHover(undefined)}>
          <table className={styles.heat} aria-label={label}>
            <tbody>
              {ys.map((down, index) => (
                <tr key={index}>
                  <th scope="row">{nameOf(down)}</th>
                  {xs.map((across, place) => cell(cells.get(JSON.stringify([across, down])), place))}
                </tr>
              ))}
            </tbody>
            <tfoot>
              <tr>
                <td />
                {xs.map(
                  (across, index) =>
                    index % stride === 0 && (
                      <th
                        key={index}
                        scope="col"
                        colSpan={Math.min(stride, xs.length - index)}
                        title={nameOf(across)}
                      >
                        {nameOf(across)}
                      </th>
                    ),
                )}
              </tr>
            </tfoot>
          </table>
        </div>
      </div>
      <div className={frame.bottom}>{labelOf(x)}</div>
      {hover && (
        <Anchored to={hover.box}>
          <TooltipCard
            title={keysOf(hover.row).map(nameOf).reverse().join(', ')}
            lines={fieldLines(result, hover.row, [value, ...spec.tooltip])}
          />
        </Anchored>
      )}
    </div>
  );
}

/** Text keeps the order of the rows. Numbers and times are sorted, since a sparse grid would scramble them. */
function headings(result: ChartResult, column: string): Cell[] {
  const cells = [...new Set(result.rows.map((row) => cellOf(result, row, column)))];
  const kind = kindOf(result, column);
  if (kind === 'text') return cells;
  return cells.sort((a, b) => (kind === 'number' ? Number(a) - Number(b) : nameOf(a) < nameOf(b) ? -1 : 1));
}
