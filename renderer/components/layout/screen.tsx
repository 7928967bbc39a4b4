import type { ReactNode } from 'react';
import styles from './screen.module.css';

/** The frame of every screen: an optional `Sidebar`, beside a `ScreenHeader` over a `ScreenBody`. */
export function Screen({ sidebar, children }: { sidebar?: ReactNode; children: ReactNode }) {
  return (
    <div className={styles.screen}>
      {sidebar}
      <div className={styles.content}>{children}</div>
    </div>
  );
}

/** The part of a screen that scrolls. */
export function ScreenBody({ padded, children }: { padded?: boolean; children: ReactNode }) {
  return (
    <div className={padded ? styles.padded : styles.body} tabIndex={0}>
      {children}
    </div>
  );
}
