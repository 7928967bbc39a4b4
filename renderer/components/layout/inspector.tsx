import type { ReactNode } from 'react';
import styles from './inspector.module.css';

/** Puts a panel of details to the right of a screen's body. */
export function WithInspector({ inspector, children }: { inspector: ReactNode; children: ReactNode }) {
  return (
    <div className={styles.split}>
      {children}
      {inspector}
    </div>
  );
}

interface InspectorProps {
  label: string;
  heading: ReactNode;
  children: ReactNode;
}

export function Inspector({ label, heading, children }: InspectorProps) {
  return (
    <aside className={styles.inspector} aria-label={label} tabIndex={0}>
      <div className={styles.heading}>{heading}</div>
      {children}
    </aside>
  );
}
