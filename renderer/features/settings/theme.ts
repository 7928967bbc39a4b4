import { Monitor, Moon, Sun } from 'lucide-react';
import { useLayoutEffect } from 'react';
import { setPreference, usePreferences } from '../../api/preferences.ts';
import { toastError } from '../../components/overlays/toast.tsx';

export type Theme = 'system' | 'light' | 'dark';

export const THEMES = [
  { value: 'system', label: 'System', icon: Monitor },
  { value: 'light', label: 'Light', icon: Sun },
  { value: 'dark', label: 'Dark', icon: Moon },
] as const;

export function chooseTheme(theme: Theme): void {
  setPreference('theme', theme).catch((error: unknown) => toastError('The theme could not be saved', error));
}

export function useTheme(): Theme {
  const theme = usePreferences().data?.theme;
  return theme === 'light' || theme === 'dark' ? theme : 'system';
}

/** Applies the chosen theme. False until the choice is known, so that nothing is drawn in the wrong one. */
export function useAppliedTheme(): boolean {
  const theme = useTheme();
  useLayoutEffect(() => document.documentElement.setAttribute('data-theme', theme), [theme]);
  return usePreferences().isFetched;
}
