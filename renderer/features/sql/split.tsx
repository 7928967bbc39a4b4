import { type PointerEvent, type ReactNode, useRef } from 'react';
import { create } from 'zustand';
import styles from './sql.module.css';

const [MIN, MAX] = [10, 85];
const KEY_STEPS: Record<string, number> = { ArrowUp: -5, ArrowDown: 5, Home: -100, End: 100 };

/** The upper part's share of the height, in percent. */
const useShare = create(() => 36);
const setShare = (share: number) => useShare.setState(Math.min(MAX, Math.max(MIN, share)), true);

export function Split({ above, below }: { above: ReactNode; below: ReactNode }) {
  const share = useShare();
  const whole = useRef<HTMLDivElement>(null);
  const drag = ({ currentTarget, pointerId, clientY }: PointerEvent) => {
    const box = whole.current?.getBoundingClientRect();
    if (box && currentTarget.hasPointerCapture(pointerId)) setShare((100 * (clientY - box.top)) / box.height);
  };
  return (
    <div ref={whole} className={styles.split}>
      <div style={{ height: `${share}%` }}>{above}</div>
      <div
        className={styles.divider}
        role="separator"
        tabIndex={0}
        aria-label="Height of the editor"
        aria-valuenow={Math.round(share)}
        aria-valuemin={MIN}
        aria-valuemax={MAX}
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onPointerMove={drag}
        onKeyDown={({ key }) => setShare(share + (KEY_STEPS[key] ?? 0))}
      />
      <section className={styles.below} aria-label="Result">
        {below}
      </section>
    </div>
  );
}
