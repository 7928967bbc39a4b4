import { Check, CircleAlert } from 'lucide-react';
import { useState } from 'react';
import type { Problem } from '../../../../electron/api/contract.ts';
import { Button } from '../../../components/controls/button.tsx';
import { formatPlace } from '../../../format/place.ts';
import styles from './editor.module.css';

interface ProblemBarProps {
  /** Absent until the text has been checked. */
  problems?: Problem[];
  /** Its SQL is for Spark, which the editor does not ask. */
  isForSpark: boolean;
  onChoose: (problem: Problem) => void;
}

/** Always one line high: a bar that grew as errors came and went would cover the line being typed. */
export function ProblemBar({ problems, isForSpark, onChoose }: ProblemBarProps) {
  const [turn, setTurn] = useState(0);
  const count = problems?.length ?? 0;
  const problem = problems?.[turn % count];
  return (
    <div className={styles.problems} role="status" aria-label="Problems" data-failing={count > 0}>
      {problem ? (
        <button
          type="button"
          className={styles.problem}
          title={[problem.message, problem.hint].filter(Boolean).join('\n')}
          onClick={() => onChoose(problem)}
        >
          <CircleAlert aria-hidden />
          <code>{formatPlace({ line: problem.line })}</code>
          <span>{problem.message}</span>
          <span>{problem.hint}</span>
        </button>
      ) : (
        problems && (
          <>
            <Check aria-hidden />{' '}
            {isForSpark
              ? 'No problems in the template. Spark checks the SQL when it runs.'
              : 'No problems found'}
          </>
        )
      )}
      {count > 1 && (
        <Button size="sm" variant="ghost" onClick={() => setTurn(turn + 1)}>
          {(turn % count) + 1} of {count}: next
        </Button>
      )}
    </div>
  );
}
