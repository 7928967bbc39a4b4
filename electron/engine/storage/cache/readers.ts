/**
 * The DuckDB sessions of this process. SQL names cached files by path, so a session is taken to need every file
 * that was handed out while it was at work, or shortly before: SQL is often put together before its session opens.
 */
const spans = new Set<{ from: number; to: number }>();

const LEAD_MS = 30_000;

export interface Reader {
  /** It keeps the files that it has, and will ask for no more. */
  settle(): void;
  close(): void;
}

export function openReader(): Reader {
  const span = { from: performance.now() - LEAD_MS, to: Infinity };
  spans.add(span);
  return {
    settle: () => void (span.to = performance.now()),
    close: () => void spans.delete(span),
  };
}

/** Whether files that were handed out at this time, by `performance.now()`, may yet be read. */
export function mayBeRead(handedOut: number): boolean {
  if (performance.now() - handedOut < LEAD_MS) return true;
  return [...spans].some(({ from, to }) => from <= handedOut && handedOut <= to);
}
