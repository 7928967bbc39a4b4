import { Fragment } from 'react';
import type { RunStep } from '../../../api/types.ts';
import { Facts } from '../../../components/display/facts.tsx';
import { StatusIcon, statusLabel } from '../../../components/feedback/status-icon.tsx';
import { Section } from '../../../components/layout/section.tsx';
import { formatCount } from '../../../format/quantity.ts';
import { describeEngine } from '../engines.ts';
import { FailingRows } from './failing-rows.tsx';
import { StepLog } from './step-log.tsx';
import { StepProblems } from './step-problems.tsx';
import styles from './step-report.module.css';

const MOST_INPUTS = 200;

/** What one step did in one run: its outcome, problems, inputs and tests. */
export function StepReport({ step }: { step: RunStep }) {
  // Inputs with rejects come first, so that a long list never hides them.
  const inputs = step.inputs.toSorted((a, b) => b.rejected - a.rejected).slice(0, MOST_INPUTS);
  const passed = step.tests.filter((test) => test.status === 'pass');
  return (
    <>
      <Facts
        facts={{
          Outcome: statusLabel(step.status),
          Engine: describeEngine(step),
          'Rows written': step.status === 'built' && !step.isView ? formatCount(step.rows) : undefined,
          Attempt: (step.attempt ?? 1) > 1 ? step.attempt : undefined,
          Version: step.version,
          // A source's detail repeats its inputs.
          [step.status === 'running' ? 'Now' : 'Reason']: inputs.length > 0 ? undefined : step.detail,
        }}
      />
      <StepProblems key={step.name} steps={[step]} />
      {inputs.length > 0 && (
        <Section title={`Inputs (${formatCount(step.inputs.length)})`}>
          <ul className={styles.list}>
            {inputs.map((input, index) => (
              <li key={index}>
                <code>{input.name}</code>
                <p className={styles.count}>
                  {formatCount(input.rows, 'row')}: {formatCount(input.loaded)} loaded,{' '}
                  <span className={input.rejected > 0 ? styles.rejected : undefined}>
                    {formatCount(input.rejected)} rejected
                  </span>
                </p>
              </li>
            ))}
            {step.inputs.length > inputs.length && (
              <li className={styles.count}>and {formatCount(step.inputs.length - inputs.length)} more</li>
            )}
          </ul>
        </Section>
      )}
      {step.tests.length > 0 && (
        <Section title={`Tests (${passed.length} of ${step.tests.length} passed)`}>
          <ul className={styles.list}>
            {[...step.tests.filter((test) => test.status !== 'pass'), ...passed].map((test, index) => (
              <li key={index} className={styles.test}>
                <StatusIcon status={test.status} />
                <span>{breakAtUnderscores(test.name)}</span>
                {test.failures > 0 && <FailingRows test={test} />}
              </li>
            ))}
          </ul>
        </Section>
      )}
      {step.log.length > 0 && <StepLog lines={step.log} />}
    </>
  );
}

function breakAtUnderscores(name: string) {
  return name.split(/(?<=_)/).map((word, index) => (
    <Fragment key={index}>
      {word}
      <wbr />
    </Fragment>
  ));
}
