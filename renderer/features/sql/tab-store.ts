import { create } from 'zustand';
import type { ConsoleTab } from '../../../electron/api/handlers/console.ts';
import { call } from '../../api/client.ts';

export interface TabsState {
  tabs: ConsoleTab[];
  /** Why the latest changes have not reached the disk. */
  storeError?: unknown;
}

/** A workspace's tabs. Every change goes to the engine at once, and again until it has arrived. */
export class TabStore {
  readonly use = create<TabsState>(() => ({ tabs: [] }));
  private readonly unsent = new Set<string>();
  private isSending = false;

  constructor(
    private readonly root: string,
    tabs: ConsoleTab[],
  ) {
    this.use.setState({ tabs });
  }

  get tabs(): ConsoleTab[] {
    return this.use.getState().tabs;
  }

  get isStored(): boolean {
    return this.unsent.size === 0 && !this.isSending;
  }

  find(id: string): ConsoleTab | undefined {
    return this.tabs.find((tab) => tab.id === id);
  }

  /** Opens a tab, shows it and returns its id. An empty tab in view is replaced, unless the new one is empty too. */
  open(content: Partial<Pick<ConsoleTab, 'title' | 'text' | 'saved'>> = {}): string {
    const shown = activeTab(this.tabs);
    if (content.text && shown && !shown.saved && shown.text === '') this.remove(shown.id);
    const now = this.nextMoment();
    const { title = this.unusedTitle(), text = '', saved } = content;
    const tab = { id: crypto.randomUUID(), title, text, saved, openedAt: now, viewedAt: now };
    this.change(tab.id, [...this.tabs, tab]);
    return tab.id;
  }

  show(id: string): void {
    this.update(id, { viewedAt: this.nextMoment() });
  }

  update(id: string, changes: Partial<ConsoleTab>): void {
    this.change(
      id,
      this.tabs.map((tab) => (tab.id === id ? { ...tab, ...changes } : tab)),
    );
  }

  /** There is always a tab to type in. */
  close(id: string): void {
    this.remove(id);
    if (this.tabs.length === 0) this.open();
  }

  async send(): Promise<void> {
    if (this.isSending) return;
    this.isSending = true;
    let storeError: unknown;
    const failed: string[] = [];
    // A tab that changes while it is being sent rejoins the set, and this loop reaches it again.
    for (const id of this.unsent) {
      this.unsent.delete(id);
      await call('console/store-tab', { root: this.root, tab: this.find(id) ?? id }).catch(
        (error: unknown) => {
          storeError = error;
          failed.push(id);
        },
      );
    }
    for (const id of failed) this.unsent.add(id);
    this.isSending = false;
    this.use.setState({ storeError });
  }

  private remove(id: string): void {
    this.change(
      id,
      this.tabs.filter((tab) => tab.id !== id),
    );
  }

  private change(id: string, tabs: ConsoleTab[]): void {
    this.use.setState({ tabs });
    this.unsent.add(id);
    void this.send();
  }

  /** Later than every tab's, even if the clock has been put back. */
  private nextMoment(): number {
    return Math.max(Date.now(), (activeTab(this.tabs)?.viewedAt ?? 0) + 1);
  }

  private unusedTitle(): string {
    let number = 1;
    while (this.tabs.some(({ title }) => title === `Query ${number}`)) number++;
    return `Query ${number}`;
  }
}

export function activeTab(tabs: ConsoleTab[]): ConsoleTab | undefined {
  return tabs.toSorted((a, b) => b.viewedAt - a.viewedAt)[0];
}

/** Whether closing the tab would lose text that is in no file. */
export function hasUnsavedText({ text, saved }: ConsoleTab): boolean {
  return saved ? text !== saved.text : text.trim() !== '';
}

const stores = new Map<string, TabStore>();

/** Changes that never reached the disk are kept; otherwise the disk, which another window may have written, wins. */
export async function loadTabs(root: string): Promise<TabStore> {
  const tabs = await call('console/tabs', {});
  const previous = stores.get(root);
  const store = previous && !previous.isStored ? previous : new TabStore(root, tabs);
  stores.set(root, store);
  if (store.tabs.length === 0) store.open();
  return store;
}

addEventListener('beforeunload', (event) => {
  if ([...stores.values()].some((store) => !store.isStored)) event.preventDefault();
});
