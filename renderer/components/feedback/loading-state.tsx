import { Spinner } from './spinner.tsx';
import styles from './state.module.css';

export function LoadingState({ label = 'Loading' }: { label?: string }) {
  return (
    <div className={styles.loading} role="status">
      <Spinner />
      {label}…
    </div>
  );
}
