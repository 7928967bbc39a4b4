import styles from './progress.module.css';

interface ProgressProps {
  label: string;
  value: number;
  max: number;
  tone?: 'accent' | 'danger';
}

export function Progress({ label, value, max, tone = 'accent' }: ProgressProps) {
  return (
    <div
      className={styles.track}
      role="progressbar"
      aria-label={label}
      aria-valuenow={value}
      aria-valuemax={max}
    >
      <div
        className={styles.fill}
        style={{ width: `${max > 0 ? (100 * value) / max : 0}%`, background: `var(--${tone})` }}
      />
    </div>
  );
}
