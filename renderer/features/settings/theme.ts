import { useLayoutEffect } from 'react';
import { usePreferences } from '../../api/preferences.ts';

export type Theme = 'system' | 'light' | 'dark';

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
