import { useEffect, useId, useLayoutEffect, useRef } from 'react';
import { create } from 'zustand';

export interface Command {
  id: string;
  title: string;
  /**
   * Such as `Mod+Shift+F`, where `Mod` is Cmd on a Mac and Ctrl elsewhere. The workbench binds it, and
   * stands back if whatever has the focus has already handled the key.
   */
  shortcut?: string;
  run(): void;
}

const useOffers = create<Record<string, Command[]>>(() => ({}));

/** Offers these actions to the palette while the caller is mounted. The list need not be memoised. */
export function useCommands(commands: Command[]): void {
  const owner = useId();
  const latest = useRef(commands);
  useLayoutEffect(() => {
    latest.current = commands;
  });
  const outline = JSON.stringify(commands.map(({ id, title, shortcut }) => ({ id, title, shortcut })));
  useEffect(() => {
    const offer = (JSON.parse(outline) as Omit<Command, 'run'>[]).map((command) => ({
      ...command,
      run: () => latest.current.find(({ id }) => id === command.id)?.run(),
    }));
    useOffers.setState({ [owner]: offer });
    return () => {
      const others = Object.entries(useOffers.getState()).filter(([key]) => key !== owner);
      useOffers.setState(Object.fromEntries(others), true);
    };
  }, [owner, outline]);
}

/** What the mounted screens offer now. */
export function offeredCommands(): Command[] {
  return Object.values(useOffers.getState()).flat();
}
