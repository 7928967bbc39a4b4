import { type PointerEvent, type ReactNode, useRef } from 'react';
import { create } from 'zustand';
import styles from './split.module.css';

interface SplitProps {
  /** The position is remembered under this key. */
  id: string;
  /** Names the divider. */
  label: string;
  /** The upper part's share of the height, in percent, until the user moves the divider. */
  initial: number;
  above: ReactNode;
  below: ReactNode;
}

const [MIN, MAX] = [10, 85];
const KEY_STEPS: Record<string, number> = { ArrowUp: -5, ArrowDown: 5, Home: -100, End: 100 };

const useShares = create<Record<string, number>>(() => ({}));

/** Two parts, one over the other, with a divider that the pointer and the arrow keys move. */
export function Split({ id, label, initial, above, below }: SplitProps) {
  const share = useShares((shares) => shares[id] ?? initial);
  const whole = useRef<HTMLDivElement>(null);
  const moveTo = (percent: number) => useShares.setState({ [id]: Math.min(MAX, Math.max(MIN, percent)) });
  const drag = ({ currentTarget, pointerId, clientY }: PointerEvent) => {
    const box = whole.current?.getBoundingClientRect();
    if (box && currentTarget.hasPointerCapture(pointerId)) moveTo((100 * (clientY - box.top)) / box.height);
  };
  return (
    <div ref={whole} className={styles.split}>
      <div style={{ height: `${share}%` }}>{above}</div>
      <div
        className={styles.divider}
        role="separator"
        tabIndex={0}
        aria-label={label}
        aria-valuenow={Math.round(share)}
        aria-valuemin={MIN}
        aria-valuemax={MAX}
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onPointerMove={drag}
        onKeyDown={({ key }) => moveTo(share + (KEY_STEPS[key] ?? 0))}
      />
      <div className={styles.below}>{below}</div>
    </div>
  );
}
