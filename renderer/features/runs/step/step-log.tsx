import type { RunStep } from '../../../api/types.ts';
import { Section } from '../../../components/layout/section.tsx';
import styles from './step-log.module.css';

const clock = new Intl.DateTimeFormat('en-GB', { timeStyle: 'medium' });

export function StepLog({ lines }: { lines: RunStep['log'] }) {
  return (
    <Section title="Log">
      <div role="log" aria-label="Step log" className={styles.log}>
        {lines.map(({ time, level, message }, index) => (
          <p key={index} className={styles.line} data-level={level}>
            <time dateTime={time}>{clock.format(new Date(time))}</time>
            <span>{message}</span>
          </p>
        ))}
      </div>
    </Section>
  );
}
