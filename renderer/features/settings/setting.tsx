import { type ReactNode, useId } from 'react';
import styles from './settings-screen.module.css';

interface SettingProps {
  name: string;
  description: ReactNode;
  children: ReactNode;
}

export function Setting({ name, description, children }: SettingProps) {
  const id = useId();
  return (
    <section className={styles.setting} aria-labelledby={id}>
      <div>
        <h2 id={id}>{name}</h2>
        <p className={styles.note}>{description}</p>
      </div>
      <div className={styles.controls}>{children}</div>
    </section>
  );
}
