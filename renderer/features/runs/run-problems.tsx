import type { Run } from '../../api/types.ts';
import { ProblemView } from '../../components/feedback/problem-view.tsx';

/** What went wrong outside any step. */
export function RunProblems({ run: { error, warnings = [] } }: { run: Run }) {
  return (
    <>
      {error && <ProblemView problem={error} />}
      {warnings.map((problem, index) => (
        <ProblemView key={index} problem={problem} tone="warning" />
      ))}
    </>
  );
}
