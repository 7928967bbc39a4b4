import type { ColumnProfile } from '../../../../electron/api/handlers/lake.ts';
import { formatCompact, formatCount } from '../../../format/quantity.ts';
import text from '../../../styles/text.module.css';
import styles from './profile.module.css';

interface FigureProps {
  profile: ColumnProfile;
}

export function Nulls({ profile: { nulls, rows } }: FigureProps) {
  if (nulls === 0) return <span className={text.muted}>0</span>;
  return (
    <div className={styles.lines}>
      <span>{formatCount(nulls)}</span>
      <span className={text.muted}>{formatShare(nulls, rows)}</span>
    </div>
  );
}

export function Distinct({ profile: { distinct, rows, nulls } }: FigureProps) {
  if (distinct.approximate) {
    return <span title="An estimate, usually within 1 %">≈ {formatCompact(distinct.count)}</span>;
  }
  return (
    <div className={styles.lines}>
      <span>{formatCount(distinct.count)}</span>
      {distinct.count > 1 && distinct.count === rows - nulls && <span className={text.muted}>unique</span>}
    </div>
  );
}

export function Range({ profile: { range, nonFinite } }: FigureProps) {
  return (
    <div className={styles.lines}>
      {Object.entries(range ?? {}).map(([end, value]) => (
        <span key={end} title={value}>
          <span className={styles.end}>{end}</span> <Value value={value} />
        </span>
      ))}
      {nonFinite.map(({ value, count }) => (
        <span key={value} className={styles.odd}>
          {formatCount(count)} × {value}
        </span>
      ))}
    </div>
  );
}

export function Distribution({ profile: { distribution, rows, name, distinct } }: FigureProps) {
  if (distribution.kind === 'histogram') {
    const tallest = Math.max(...distribution.bins.map(({ count }) => count));
    const labels = distribution.bins.map(({ count, range }) => {
      if (!range) return undefined;
      return `${range.min === range.max ? range.min : `${range.min} to ${range.max}`}: ${formatCount(count, 'row')}`;
    });
    return (
      <div
        className={styles.histogram}
        role="img"
        aria-label={`Histogram of ${name}`}
        aria-description={labels.filter(Boolean).join('; ')}
      >
        {distribution.bins.map(({ count }, index) => (
          <div key={index} title={labels[index]}>
            {count > 0 && <div style={{ height: `${(100 * count) / tallest}%` }} />}
          </div>
        ))}
      </div>
    );
  }
  const { values, sampled } = distribution;
  if (values.length === 0) return <span className={text.muted}>{rows === 0 ? 'No rows' : 'All NULL'}</span>;
  return (
    <ul className={styles.top} aria-label={`Commonest values of ${name}`}>
      {values.map(({ value, count }, index) => (
        <li
          key={index}
          title={`${value}: ${formatShare(count, rows)}`}
          style={{ backgroundSize: `${(100 * count) / rows}% 100%` }}
        >
          <span className={text.truncate}>
            <Value value={value} />
          </span>
          <span className={text.muted}>{formatCount(count)}</span>
        </li>
      ))}
      {!sampled && distinct.count > values.length && (
        <li className={text.muted}>and {formatCount(distinct.count - values.length, 'other value')}</li>
      )}
      {sampled && <li className={text.muted}>≈ Values found by sampling; their counts are exact</li>}
    </ul>
  );
}

function Value({ value }: { value: string }) {
  return value.trim() === '' ? <i className={text.muted}>{value === '' ? 'empty' : 'blank'}</i> : value;
}

/** Never rounds some to none, or most to all. */
function formatShare(part: number, whole: number): string {
  const percent = (100 * part) / whole;
  if (percent < 0.1) return '< 0.1 %';
  return percent > 99.9 && part < whole ? '> 99.9 %' : `${Number(percent.toFixed(1))} %`;
}
