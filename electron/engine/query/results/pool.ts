interface Closable {
  close(): Promise<void>;
}

interface Entry<T> {
  item: T;
  uses: Set<Promise<unknown>>;
  timer?: NodeJS.Timeout;
}

/** Keeps the most recently used items open. One that is in use is never closed under its user. */
export class Pool<T extends Closable> {
  /** Least recently used first. */
  private readonly entries = new Map<string, Entry<T>>();
  private readonly closing = new Set<Promise<unknown>>();

  constructor(private readonly limits: { size: number; idleMs: number }) {}

  has(key: string): boolean {
    return this.entries.has(key);
  }

  add(key: string, item: T): void {
    const idle = [...this.entries].filter(([, { uses }]) => uses.size === 0);
    const excess = Math.max(0, this.entries.size + 1 - this.limits.size);
    for (const [oldest] of idle.slice(0, excess)) void this.remove(oldest);
    this.touch(key, { item, uses: new Set() });
  }

  /** The key must be one that the pool `has`. */
  async use<R>(key: string, work: (item: T) => Promise<R>): Promise<R> {
    const entry = this.entries.get(key);
    if (!entry) throw new Error(`Nothing is open under "${key}".`);
    this.touch(key, entry);
    const use = work(entry.item);
    entry.uses.add(use);
    try {
      return await use;
    } finally {
      entry.uses.delete(use);
    }
  }

  /** Forgets the item at once, and closes it when its users have finished. */
  async remove(key: string): Promise<void> {
    const entry = this.entries.get(key);
    if (!entry) return;
    this.entries.delete(key);
    clearTimeout(entry.timer);
    const closed = Promise.allSettled(entry.uses)
      .then(() => entry.item.close())
      .catch((error: unknown) => console.warn('Could not close a query result:', error));
    this.closing.add(closed);
    await closed;
    this.closing.delete(closed);
  }

  async close(): Promise<void> {
    for (const key of this.entries.keys()) void this.remove(key);
    await Promise.all(this.closing);
  }

  private touch(key: string, entry: Entry<T>): void {
    this.entries.delete(key);
    this.entries.set(key, entry);
    clearTimeout(entry.timer);
    const expire = () => (entry.uses.size > 0 ? this.touch(key, entry) : void this.remove(key));
    entry.timer = setTimeout(expire, this.limits.idleMs).unref();
  }
}
