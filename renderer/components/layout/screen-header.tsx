import type { ReactNode } from 'react';
import styles from './screen-header.module.css';

interface ScreenHeaderProps {
  title: ReactNode;
  description?: ReactNode;
  /** Actions, at the right. */
  children?: ReactNode;
}

export function ScreenHeader({ title, description, children }: ScreenHeaderProps) {
  return (
    <header className={styles.header}>
      <h1 className={styles.title}>{title}</h1>
      <div className={styles.description} title={typeof description === 'string' ? description : undefined}>
        {description}
      </div>
      {children}
    </header>
  );
}
