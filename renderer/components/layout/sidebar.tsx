import type { KeyboardEvent, ReactNode } from 'react';
import { reveal } from './reveal.ts';
import styles from './sidebar.module.css';

interface SidebarProps {
  /** Names the list for screen readers. */
  label: string;
  /** Stays in view above the list: a search field, say. */
  header?: ReactNode;
  children: ReactNode;
}

export function Sidebar({ label, header, children }: SidebarProps) {
  return (
    <aside className={styles.sidebar} aria-label={label} onKeyDown={moveFocus}>
      {header && <div className={styles.header}>{header}</div>}
      <div className={styles.scroll}>{children}</div>
    </aside>
  );
}

export function SidebarGroup({ title, children }: { title?: ReactNode; children: ReactNode }) {
  return (
    <div>
      {title && <div className={styles.title}>{title}</div>}
      <ul>{children}</ul>
    </div>
  );
}

interface SidebarItemProps {
  href: string;
  current: boolean;
  icon?: ReactNode;
  /** A few characters at the right. */
  meta?: ReactNode;
  /** A second, quieter line. */
  detail?: string;
  children: string;
}

/** Goes inside a `SidebarGroup`. */
export function SidebarItem({ href, current, icon, meta, detail, children }: SidebarItemProps) {
  return (
    <li>
      <a
        ref={current ? reveal : undefined}
        className={styles.item}
        href={href}
        title={children}
        aria-current={current || undefined}
      >
        {icon}
        <span className={styles.words}>
          <span className={styles.name}>{children}</span>
          {detail && <span className={styles.detail}>{detail}</span>}
        </span>
        {meta !== undefined && <span className={styles.meta}>{meta}</span>}
      </a>
    </li>
  );
}

function moveFocus(event: KeyboardEvent<HTMLElement>) {
  if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
  event.preventDefault();
  const stops = [...event.currentTarget.querySelectorAll<HTMLElement>('input, a')];
  const at = stops.findIndex((stop) => stop === event.target);
  stops[at + (event.key === 'ArrowDown' ? 1 : -1)]?.focus();
}
