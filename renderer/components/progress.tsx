import styles from './progress.module.css';

export function Progress({ label, value, max }: { label: string; value: number; max: number }) {
  return (
    <div
      className={styles.track}
      role="progressbar"
      aria-label={label}
      aria-valuenow={value}
      aria-valuemax={max}
    >
      <div className={styles.fill} style={{ width: `${max > 0 ? (100 * value) / max : 0}%` }} />
    </div>
  );
}
