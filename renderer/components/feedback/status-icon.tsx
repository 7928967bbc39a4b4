import {
  CircleAlert,
  CircleCheck,
  CircleDashed,
  CircleEqual,
  CircleSlash,
  CircleStop,
  CircleX,
  LoaderCircle,
  type LucideIcon,
  TriangleAlert,
} from 'lucide-react';
import { classNames } from '../class-names.ts';
import spinner from './spinner.module.css';
import styles from './status-icon.module.css';

/** Every state of a run, a step or a test. Each has its own shape, so that none depends on colour. */
const STATUSES = {
  waiting: { label: 'Waiting', icon: CircleDashed, tone: 'quiet' },
  running: { label: 'Running', icon: LoaderCircle, tone: 'accent' },
  built: { label: 'Built', icon: CircleCheck, tone: 'success' },
  unchanged: { label: 'Unchanged', icon: CircleEqual, tone: 'quiet' },
  skipped: { label: 'Skipped', icon: CircleSlash, tone: 'quiet' },
  success: { label: 'Succeeded', icon: CircleCheck, tone: 'success' },
  failed: { label: 'Failed', icon: CircleX, tone: 'danger' },
  cancelled: { label: 'Cancelled', icon: CircleStop, tone: 'quiet' },
  interrupted: { label: 'Interrupted', icon: CircleAlert, tone: 'warning' },
  pass: { label: 'Passed', icon: CircleCheck, tone: 'success' },
  warn: { label: 'Warning', icon: TriangleAlert, tone: 'warning' },
  fail: { label: 'Failed', icon: CircleX, tone: 'danger' },
  error: { label: 'Error', icon: CircleAlert, tone: 'danger' },
} satisfies Record<string, { label: string; icon: LucideIcon; tone: string }>;

export type Status = keyof typeof STATUSES;

export function statusLabel(status: Status): string {
  return STATUSES[status].label;
}

export function StatusIcon({ status }: { status: Status }) {
  const { label, icon: Icon, tone } = STATUSES[status];
  return (
    <Icon
      role="img"
      aria-label={label}
      className={classNames(styles[tone], status === 'running' && spinner.spinner)}
    />
  );
}
