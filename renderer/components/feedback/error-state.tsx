import { failureOf } from '../../api/api-error.ts';
import { Button } from '../controls/button.tsx';
import { ProblemView } from './problem-view.tsx';
import styles from './state.module.css';

interface ErrorStateProps {
  title?: string;
  /** Whatever was thrown. */
  error: unknown;
  onRetry?: () => unknown;
}

export function ErrorState({ title, error, onRetry }: ErrorStateProps) {
  return (
    <div className={styles.state}>
      {title && <p className={styles.title}>{title}</p>}
      <div className={styles.problem}>
        <ProblemView problem={failureOf(error)} announce />
      </div>
      {onRetry && (
        <Button className={styles.action} onClick={() => onRetry()}>
          Try again
        </Button>
      )}
    </div>
  );
}
