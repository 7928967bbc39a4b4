import type { ReactNode } from 'react';
import styles from './section.module.css';

/** A small heading over part of a screen or panel. */
export function Section({ title, children }: { title: string; children: ReactNode }) {
  return (
    <section className={styles.section}>
      <h2 className={styles.title}>{title}</h2>
      {children}
    </section>
  );
}
