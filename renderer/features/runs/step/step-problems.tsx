import { useState } from 'react';
import type { RunStep } from '../../../api/types.ts';
import { Button } from '../../../components/controls/button.tsx';
import { ProblemView } from '../../../components/feedback/problem-view.tsx';
import { formatCount } from '../../../format/quantity.ts';
import { problemsOf } from '../run-summary.ts';

const AT_FIRST = 3;

/** The errors and warnings of some steps, errors first. A folder of bad files can bring hundreds. */
export function StepProblems({ steps }: { steps: readonly RunStep[] }) {
  const [expanded, setExpanded] = useState(false);
  const all = steps
    .flatMap(problemsOf)
    .sort((a, b) => Number(b.tone === 'danger') - Number(a.tone === 'danger'));
  const shown = expanded ? all : all.slice(0, AT_FIRST);
  return (
    <>
      {shown.map((found, index) => (
        <ProblemView key={index} {...found} />
      ))}
      {all.length > AT_FIRST && (
        <Button variant="ghost" size="sm" onClick={() => setExpanded(!expanded)}>
          {expanded ? 'Show fewer' : `Show ${formatCount(all.length - AT_FIRST)} more`}
        </Button>
      )}
    </>
  );
}
