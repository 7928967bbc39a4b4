import { type ReactNode, useLayoutEffect, useRef, useState } from 'react';
import styles from './chart.module.css';

export interface LegendItem {
  label: string;
  color: string;
  mark?: 'line' | 'dashed' | 'band' | 'whisker' | 'hollow';
}

export interface Size {
  width: number;
  height: number;
}

interface ChartFrameProps {
  legend: LegendItem[];
  /** Written level above the plot, where it reads more easily than turned on its side. */
  topTitle?: string;
  /** Names the right axis. */
  rightTitle?: string;
  bottomTitle?: string;
  /** A plot that needs more height than it has scrolls. */
  minHeight?: number;
  children: (size: Size) => ReactNode;
}

/** Axis titles and a legend around a plot that takes the remaining space. */
export function ChartFrame({
  legend,
  topTitle,
  rightTitle,
  bottomTitle,
  minHeight = 0,
  children,
}: ChartFrameProps) {
  const plot = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState<Size>();
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => {
      if (entry) setSize({ width: entry.contentRect.width, height: entry.contentRect.height });
    });
    if (plot.current) observer.observe(plot.current);
    return () => observer.disconnect();
  }, []);
  const scrolls = size !== undefined && minHeight > size.height;
  return (
    <div className={styles.frame}>
      {(topTitle || legend.length > 0) && (
        <div className={styles.top}>
          {topTitle && <span>{topTitle}</span>}
          <Legend items={legend} />
          {rightTitle && <span>{rightTitle}</span>}
        </div>
      )}
      <div className={styles.plot}>
        <div ref={plot} className={scrolls ? styles.scrolling : styles.fill}>
          {size && size.width > 0 && children({ ...size, height: Math.max(size.height, minHeight) })}
        </div>
      </div>
      {bottomTitle && <div className={styles.bottom}>{bottomTitle}</div>}
    </div>
  );
}

function Legend({ items }: { items: LegendItem[] }) {
  if (items.length === 0) return null;
  return (
    <ul className={styles.legend} aria-label="Legend">
      {items.map(({ label, color, mark }, index) => (
        <li key={index} title={label}>
          <span className={styles.swatch} data-mark={mark} style={{ color }} />
          <span className={styles.name}>{label}</span>
        </li>
      ))}
    </ul>
  );
}
