import {
  ChartColumn,
  History,
  Layers,
  type LucideIcon,
  Settings,
  SquareTerminal,
  Workflow,
} from 'lucide-react';
import { type ComponentType, lazy } from 'react';

interface ScreenEntry {
  /** The first part of the route. The screen reads the rest with `useRoute`. */
  id: string;
  label: string;
  icon: LucideIcon;
  View: ComponentType;
}

/** The navigation, in order. A screen's code loads on its first visit. */
export const SCREENS: readonly ScreenEntry[] = [
  {
    id: 'pipelines',
    label: 'Pipelines',
    icon: Workflow,
    View: lazy(async () => ({
      default: (await import('../features/pipelines/pipelines-screen.tsx')).PipelinesScreen,
    })),
  },
  {
    id: 'lake',
    label: 'Lake',
    icon: Layers,
    View: lazy(async () => ({ default: (await import('../features/lake/lake-screen.tsx')).LakeScreen })),
  },
  {
    id: 'sql',
    label: 'SQL',
    icon: SquareTerminal,
    View: lazy(async () => ({ default: (await import('../features/sql/sql-screen.tsx')).SqlScreen })),
  },
  {
    id: 'dashboards',
    label: 'Dashboards',
    icon: ChartColumn,
    View: lazy(async () => ({
      default: (await import('../features/dashboards/dashboards-screen.tsx')).DashboardsScreen,
    })),
  },
  {
    id: 'runs',
    label: 'Runs',
    icon: History,
    View: lazy(async () => ({ default: (await import('../features/runs/runs-screen.tsx')).RunsScreen })),
  },
  {
    id: 'settings',
    label: 'Settings',
    icon: Settings,
    View: lazy(async () => ({
      default: (await import('../features/settings/settings-screen.tsx')).SettingsScreen,
    })),
  },
];
