import {
  ChartColumn,
  History,
  Layers,
  type LucideIcon,
  Settings,
  SquareTerminal,
  Workflow,
} from 'lucide-react';
import { prefetch } from '../api/client.ts';
import { type OnDemand, onDemand } from './on-demand.tsx';

interface ScreenEntry {
  /** The first part of the route. The screen reads the rest with `useRoute`. */
  id: string;
  label: string;
  icon: LucideIcon;
  View: OnDemand;
}

/** The navigation, in order. A screen's code loads on its first visit. */
export const SCREENS: readonly ScreenEntry[] = [
  {
    id: 'pipelines',
    label: 'Pipelines',
    icon: Workflow,
    View: onDemand(async () => (await import('../features/pipelines/pipelines-screen.tsx')).PipelinesScreen),
  },
  {
    id: 'lake',
    label: 'Lake',
    icon: Layers,
    View: onDemand(async () => (await import('../features/lake/lake-screen.tsx')).LakeScreen),
  },
  {
    id: 'sql',
    label: 'SQL',
    icon: SquareTerminal,
    View: onDemand(async () => (await import('../features/sql/sql-screen.tsx')).SqlScreen),
  },
  {
    id: 'dashboards',
    label: 'Dashboards',
    icon: ChartColumn,
    View: onDemand(
      async () => (await import('../features/dashboards/dashboards-screen.tsx')).DashboardsScreen,
    ),
  },
  {
    id: 'runs',
    label: 'Runs',
    icon: History,
    View: onDemand(async () => (await import('../features/runs/runs-screen.tsx')).RunsScreen),
  },
  {
    id: 'settings',
    label: 'Settings',
    icon: Settings,
    View: onDemand(async () => (await import('../features/settings/settings-screen.tsx')).SettingsScreen),
  },
];

/** Starts on the code of a screen while the window still waits for its first answers. With none named, dashboards. */
export function preloadScreen(id: string): void {
  const wanted = id || 'dashboards';
  SCREENS.find((screen) => screen.id === wanted)?.View.preload();
  // The engine reads the dashboards while the window loads the code that draws them.
  if (wanted === 'dashboards') prefetch('dashboards/list', {});
}
