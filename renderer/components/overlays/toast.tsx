import { CircleCheck, X } from 'lucide-react';
import { Toast } from 'radix-ui';
import { create } from 'zustand';
import type { Problem } from '../../../electron/api/contract.ts';
import { failureOf } from '../../api/api-error.ts';
import { Button } from '../controls/button.tsx';
import { ProblemView } from '../feedback/problem-view.tsx';
import styles from './toast.module.css';

interface Notice {
  title: string;
  problem?: Problem;
  tone?: 'warning';
}

const useNotices = create<Notice[]>(() => []);

export function dismissToast(title: string) {
  useNotices.setState((notices) => notices.filter((notice) => notice.title !== title), true);
}

export function dismissAllToasts() {
  useNotices.setState([], true);
}

function show(notice: Notice) {
  dismissToast(notice.title);
  useNotices.setState((notices) => [...notices, notice], true);
}

/** Confirms something whose effect is not on screen. */
export function toast(title: string): void {
  show({ title });
}

/** Reports a failure that has no better place to appear. It stays until it is dismissed. */
export function toastError(title: string, error: unknown): void {
  show({ title, problem: failureOf(error) });
}

export function toastWarning(title: string, problem: Problem): void {
  show({ title, problem, tone: 'warning' });
}

export function Toaster() {
  return (
    <Toast.Provider>
      {useNotices().map(({ title, problem, tone }) => (
        <Toast.Root
          key={title}
          className={styles.toast}
          duration={problem ? Infinity : 4000}
          onOpenChange={() => dismissToast(title)}
        >
          <div className={styles.heading}>
            {!problem && <CircleCheck aria-hidden className={styles.done} />}
            <Toast.Title className={styles.title}>{title}</Toast.Title>
            <Toast.Close asChild>
              <Button variant="ghost" size="sm" icon={X} aria-label="Dismiss" />
            </Toast.Close>
          </div>
          {problem && <ProblemView problem={problem} tone={tone} />}
        </Toast.Root>
      ))}
      <Toast.Viewport className={styles.viewport} />
    </Toast.Provider>
  );
}
