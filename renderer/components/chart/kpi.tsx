import { ArrowDown, ArrowUp, Equal } from 'lucide-react';
import { cellOf, formatField, formatNumber, labelOf, subtract, toNumber, withUnit } from './cells.ts';
import type { ChartProps, Field, SpecOf } from './chart-types.ts';
import styles from './figures.module.css';

type KpiProps = ChartProps<SpecOf<'kpi'>>;

export function Kpi(props: KpiProps) {
  const { value, previous } = props.spec;
  const [row] = props.result.rows;
  return (
    <div className={styles.kpi}>
      <p className={styles.figure}>
        {formatField(props.result, row, value, { showsUnit: false })}
        {value.unit && cellOf(props.result, row, value.column) !== null && <small> {value.unit}</small>}
      </p>
      {value.label && <p>{value.label}</p>}
      {previous && (
        <Change {...props} previous={{ unit: value.unit, decimals: value.decimals, ...previous }} />
      )}
    </div>
  );
}

function Change({ spec, result, previous }: KpiProps & { previous: Field }) {
  const [row] = result.rows;
  const [now, before] = [cellOf(result, row, spec.value.column), cellOf(result, row, previous.column)];
  const base = toNumber(before);
  if (base === null || toNumber(now) === null) return <p>No comparison with {labelOf(previous)}</p>;

  const difference = subtract(now, before);
  const sign = Math.sign(Number(difference));
  const amount =
    spec.change === 'percent' && base !== 0
      ? `${formatNumber((100 * Number(difference)) / Math.abs(base), 1)}%`
      : withUnit(
          formatNumber(difference, spec.value.decimals),
          spec.value.unit === '%' ? 'points' : spec.value.unit,
        );
  const isBetter = sign > 0 === (spec.better === 'higher');
  const Icon = sign > 0 ? ArrowUp : sign < 0 ? ArrowDown : Equal;
  return (
    <p>
      <span
        className={styles.mark}
        data-status={spec.better && sign !== 0 ? (isBetter ? 'good' : 'bad') : undefined}
      >
        <Icon aria-hidden />
        {sign > 0 && '+'}
        {amount}
      </span>{' '}
      against {labelOf(previous)}, {formatField(result, row, previous)}
    </p>
  );
}
