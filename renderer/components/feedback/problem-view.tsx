import { CircleAlert, TriangleAlert } from 'lucide-react';
import type { Problem } from '../../../electron/api/contract.ts';
import { formatPlace } from '../../format/place.ts';
import { classNames } from '../class-names.ts';
import styles from './problem-view.module.css';

interface ProblemViewProps {
  problem: Problem;
  tone?: 'danger' | 'warning';
  /** Read aloud as it appears: for the answer to something that the user has just done. */
  announce?: boolean;
}

/** What failed, where, and what to do. */
export function ProblemView({ problem, tone = 'danger', announce }: ProblemViewProps) {
  const Icon = tone === 'danger' ? CircleAlert : TriangleAlert;
  const place = formatPlace(problem);
  return (
    <div className={classNames(styles.problem, styles[tone])} role={announce ? 'alert' : undefined}>
      <Icon role="img" aria-label={tone === 'danger' ? 'Error' : 'Warning'} />
      <div className={styles.words}>
        {place && <code className={styles.place}>{place}</code>}
        <p>{problem.message}</p>
        {problem.hint && <p className={styles.hint}>{problem.hint}</p>}
      </div>
    </div>
  );
}
