import { type RefObject, useEffect, useEffectEvent, useLayoutEffect, useRef, useState } from 'react';
import { clamp } from './selection.ts';

export const ROW_HEIGHT = 26;
export const HEADER_HEIGHT = 42;

/** Browsers cap an element at 17 or 33 million device pixels, and a dense or zoomed screen has several to each of ours. */
const MAX_TRAVEL = 4_000_000;

/**
 * Which rows are on screen. Ten million rows are taller than any element may be, so the position among the rows
 * (`top`) is kept here, and the scroll bar is only a scale model of it.
 */
export function useRowWindow(scroller: RefObject<HTMLElement | null>, rowCount: number) {
  const [height, setHeight] = useState(0);
  const [wanted, setWanted] = useState(0);
  /** Where the scroll bar was last seen or put. */
  const bar = useRef(0);
  const room = Math.max(0, height - HEADER_HEIGHT);
  const maxTop = Math.max(0, rowCount * ROW_HEIGHT - room);
  const travel = Math.min(maxTop, MAX_TRAVEL);
  const top = Math.min(wanted, maxTop);

  const barMoved = useEffectEvent(({ scrollTop }: HTMLElement) => {
    if (scrollTop === bar.current) return;
    bar.current = scrollTop;
    setWanted(scrollTop >= travel - 1 ? maxTop : Math.round((Math.max(0, scrollTop) * maxTop) / travel));
  });

  // On a scaled bar, one notch of the wheel would skip hundreds of rows.
  const wheelTurned = useEffectEvent((element: HTMLElement, event: WheelEvent) => {
    if (travel === maxTop || event.ctrlKey || event.shiftKey) return;
    event.preventDefault();
    const unit = [1, ROW_HEIGHT, room][event.deltaMode] ?? 1;
    element.scrollBy(event.deltaX * unit, 0);
    setWanted((before) => clamp(Math.min(before, maxTop) + Math.round(event.deltaY * unit), 0, maxTop));
  });

  useEffect(() => {
    const element = scroller.current;
    if (!element) return undefined;
    const listening = new AbortController();
    const { signal } = listening;
    element.addEventListener('scroll', () => barMoved(element), { signal });
    element.addEventListener('wheel', (event) => wheelTurned(element, event), { signal, passive: false });
    const observer = new ResizeObserver(() => setHeight(element.clientHeight));
    observer.observe(element);
    return () => {
      listening.abort();
      observer.disconnect();
    };
  }, [scroller]);

  useLayoutEffect(() => {
    const element = scroller.current;
    const place = maxTop === 0 ? 0 : (top * travel) / maxTop;
    // Setting the bar to where it was just seen would interrupt a smooth scroll.
    if (!element || Math.abs(place - bar.current) < 1) return;
    element.scrollTo({ top: place });
    bar.current = element.scrollTop;
  }, [scroller, top, travel, maxTop]);

  const first = Math.floor(top / ROW_HEIGHT);
  return {
    top,
    first,
    /** One past the last row on screen. */
    end: Math.min(rowCount, Math.ceil((top + room) / ROW_HEIGHT)),
    page: Math.max(1, Math.floor(room / ROW_HEIGHT)),
    height,
    scrollHeight: height + travel,
    reveal: (row: number) => {
      const start = Math.max(0, row) * ROW_HEIGHT;
      setWanted(clamp(clamp(top, start + ROW_HEIGHT - room, start), 0, maxTop));
    },
    rewind: () => setWanted(0),
  };
}

export type RowWindow = ReturnType<typeof useRowWindow>;
